"""The stored rows of a file of series. sql/merges/fact_country_series.sql chooses among the files."""

import re

import polars as pl

from etl.reference.countries import country_names
from etl.sources.world_bank.series import SeriesFile

_UNIT = re.compile(r"\(([^()]*)\)|((?:constant|current) [^()]*|\d{4}[^()]*)", re.IGNORECASE)
_OWN_BASE = r"(?i)base year varies|\bLCU\b|local currency"


def series_rows(file: SeriesFile, path: str) -> pl.DataFrame:
    names = file.figures["series_name"].unique()
    is_country = pl.col("country").is_in(list(country_names()))
    return file.figures.select(
        "year",
        "country",
        "term",
        "value",
        "series_name",
        unit=pl.col("series_name").replace({name: unit_in(name) for name in names}),
        vintage=pl.lit(file.vintage, pl.String),
        path=pl.lit(path),
        group_name=pl.when(~is_country).then("country_name"),
        has_own_base=pl.col("series_name").str.contains(_OWN_BASE),
    )


def unit_in(series_name: str) -> str:
    """'constant 2015 us$' in 'GDP (constant 2015 US$)'. The rest of a name gets reworded between vintages."""
    return "; ".join(" ".join("".join(found).lower().split()) for found in _UNIT.findall(series_name))
