"""The lake: a folder of Parquet parts for each load, at `<dataset>/<year>/<fingerprint>`.

A folder counts once its manifest is there. Until then it is work in progress, which anyone holding the home's
lock may delete.
"""

import shutil
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from warehouse.catalogue import CATALOGUE
from warehouse.files import checksum, read_record, replacing, safe_name, write_record
from warehouse.home import Home
from warehouse.loads import Load, Part, Scope

if TYPE_CHECKING:
    import polars as pl

MANIFEST = "manifest.json"


def folder_of(home: Home, scope: Scope, fingerprint: str) -> Path:
    return home.lake / scope.key / fingerprint


def write_part(path: Path, table: str, frame: "pl.DataFrame | pl.LazyFrame") -> Part:
    import polars as pl

    names = frame.collect_schema().names()
    columns = [column.name for column in CATALOGUE[table].stored_columns]
    if set(names) | {"year"} != set(columns) | {"year"}:
        raise ValueError(f"A part of {table} has the columns {names}, and the catalogue has {columns}.")
    with replacing(path) as temporary:
        if isinstance(frame, pl.DataFrame):
            frame.write_parquet(temporary, compression="lz4", statistics=False)
            rows = frame.height
        else:
            frame.sink_parquet(temporary, compression="lz4", statistics=False)
            rows = pl.scan_parquet(temporary, glob=False).select(pl.len()).collect().item()
    return Part(table, path.name, rows, checksum(path))


def seal(home: Home, load: Load) -> None:
    write_record(folder_of(home, load.scope, load.fingerprint) / MANIFEST, load)


def is_intact(home: Home, load: Load) -> bool:
    folder = folder_of(home, load.scope, load.fingerprint)
    return all((folder / part.file).is_file() and checksum(folder / part.file) == part.checksum for part in load.parts)


def sealed_load(home: Home, folder: Path) -> Load | None:
    """The load in `folder`, if it is finished, undamaged and has passed its checks."""
    load = read_record(folder / MANIFEST, Load)
    return load if load and load.has_passed and is_intact(home, load) else None


def loads_other_than(home: Home, keys: Collection[str]) -> Iterator[Load]:
    """The newest sealed load of each scope whose key is not among `keys`."""
    for scope_folder in sorted(home.lake.glob("[!.]*/*/")):
        if scope_folder.relative_to(home.lake).as_posix() not in keys:
            loads = [load for folder in scope_folder.iterdir() if (load := sealed_load(home, folder))]
            if loads:
                yield max(loads, key=lambda load: load.built_at)


def keep_only(home: Home, folders: Collection[Path]) -> None:
    """Delete replaced loads, and whatever broken builds left behind."""
    for folder in home.lake.glob("[!.]*/*/*/"):
        if folder not in folders:
            shutil.rmtree(folder, ignore_errors=True)


def remove(home: Home, dataset: str, scopes: Collection[Scope] | None = None) -> None:
    """Delete some of a dataset's loads, or all of them."""
    folders = [home.lake / safe_name(dataset)] if scopes is None else [home.lake / scope.key for scope in scopes]
    for folder in folders:
        shutil.rmtree(folder, ignore_errors=True)
