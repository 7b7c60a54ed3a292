"""Opening the warehouse to read it."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from etl.errors import InputError
from warehouse.home import Home
from warehouse.quoting import literal

ATTACHED_AS = "gvc"


def require_warehouse(home: Home) -> None:
    if not home.warehouse.exists():
        raise InputError(
            f"There is no warehouse at {home.warehouse}. Run `gvcw build` or `gvcw demo`, or choose another --home."
        )


def connect(home: Home) -> duckdb.DuckDBPyConnection:
    """A read-only connection. It keeps the state that it opened, whatever is published meanwhile."""
    require_warehouse(home)
    return latest(home.warehouse)


def latest(path: Path) -> duckdb.DuckDBPyConnection:
    """The file as it is now, read-only. `duckdb.connect(path)` would share any older state open in this process."""
    db = duckdb.connect()
    with explaining_failure(path):
        db.execute(
            f"attach {literal(path)} as {ATTACHED_AS} (read_only, type duckdb); use {ATTACHED_AS}; detach memory"
        )
    return db


@contextmanager
def explaining_failure(path: Path) -> Iterator[None]:
    try:
        yield
    except (duckdb.IOException, duckdb.SerializationException, duckdb.BinderException) as error:
        if any(sign in str(error) for sign in ("Conflicting lock", "another process", "already attached")):
            raise InputError(
                f"{path} is open for writing in another program. Close it there, or open it read-only, and try "
                "again. Nothing was changed, and finished work is kept."
            ) from None
        raise InputError(
            f"{path} cannot be opened: {error} If it is damaged, move it away and run `gvcw build`: the lake restores "
            "what it held."
        ) from None
