"""The connection that a user's SQL runs on."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import TemporaryDirectory

import duckdb
from duckdb import DuckDBPyConnection

from etl.errors import InputError
from etl.faults import explain_machine_fault
from gvcw.querying.hints import explain_error
from gvcw.querying.interrupts import interruptible
from warehouse.access import connect, explaining_failure
from warehouse.home import Home
from warehouse.quoting import literal

_SETTINGS = """
set autoinstall_known_extensions = false;
set autoload_known_extensions = false;
set python_enable_replacements = false;
set enable_progress_bar = false;
set lock_configuration = true;
"""


@contextmanager
def session(home: Home, sql: str) -> Iterator[DuckDBPyConnection]:
    """A read-only connection for `sql`. What DuckDB raises inside the block comes out as an InputError."""
    # A big sort spills to a folder of its own: the home may be read-only, or shared with another query.
    with TemporaryDirectory(prefix="gvcw-query-") as spill, connect(home) as db:
        db.execute(f"set temp_directory = {literal(spill)}")
        try:
            _attach_microdata(db, home)
        except InputError:
            if re.search(r'\bnids"?\s*\.\s*"?(?!csv|parquet)\w', sql, re.IGNORECASE):
                raise
        db.execute(_SETTINGS)
        try:
            with interruptible(db):
                yield db
        except duckdb.Error as error:
            raise InputError(explain_machine_fault(error) or explain_error(db, sql, error)) from None


def _attach_microdata(db: DuckDBPyConnection, home: Home) -> None:
    if not home.microdata.exists():
        raise InputError(f"There is no {home.microdata}. Put the NIDS files in {home.raw} and run `gvcw build`.")
    try:
        home.microdata.open("rb").close()
    except OSError as error:
        raise InputError(f"{home.microdata}: {error.strerror}. The microdata are for their owner alone.") from None
    with explaining_failure(home.microdata):
        db.execute(f"attach {literal(home.microdata)} as nids (read_only, type duckdb)")
