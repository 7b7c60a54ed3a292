"""The parts of a TiVA file's load: one row for each cell, however large the file is, and its dimensions."""

import polars as pl

from etl.facts.dimensions import Frames, dimensions
from etl.settings import Settings
from etl.sources.tiva.figures import TivaFile

CELL = ("year", "country", "industry", "partner", "partner_industry", "term", "unit")
_ROWS_AT_ONCE = 25_000_000  # their hashes take 200 MB


def tiva_dimensions(dataset: str, content: TivaFile, settings: Settings) -> Frames:
    """The industries are named after the edition that their codes show, as the dataset's name may have none."""
    named = dimensions(content.classification, None, content.countries, content.industries, settings)
    return named | {"dim_dataset": dimensions(dataset, None, (), (), settings)["dim_dataset"]}


def without_repeats(rows: pl.LazyFrame) -> tuple[pl.LazyFrame, pl.DataFrame]:
    """The rows with each cell once, and the cells that the file repeats with different figures."""
    key = pl.struct(pl.col(CELL).to_physical()).hash()
    suspects = _repeated(rows.select(key.alias("key")))
    if suspects.is_empty():
        return rows, pl.DataFrame(schema=rows.collect_schema())
    is_suspect = key.is_in(suspects.implode())
    distinct = rows.filter(is_suspect).unique(maintain_order=True).collect(engine="streaming")
    once = pl.concat([rows.filter(~is_suspect), distinct.unique(CELL, keep="first", maintain_order=True).lazy()])
    return once, distinct.filter(distinct.select(CELL).is_duplicated()).unique(CELL, maintain_order=True)


def _repeated(keys: pl.LazyFrame) -> pl.Series:
    passes = keys.select(pl.len()).collect(engine="streaming").item() // _ROWS_AT_ONCE + 1
    found = []
    for remainder in range(passes):
        ordered = keys.filter(pl.col("key") % passes == remainder).collect(engine="streaming")["key"].sort()
        found.append(ordered.filter(ordered == ordered.shift()).unique())
    return pl.concat(found)
