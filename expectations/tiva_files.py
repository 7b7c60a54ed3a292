"""Checks on a file of OECD's TiVA indicators."""

import polars as pl

from etl.checks import CheckResult
from expectations.suite import between, validate

SUITE = "tiva"


def check_tiva(rows: pl.LazyFrame, repeats: pl.DataFrame) -> list[CheckResult]:
    """`repeats` has a row for each cell to which the file gives different figures."""
    measures = (
        rows.group_by("term", "unit")
        .agg(first_year=pl.col("year").min(), largest=pl.col("value").abs().max())
        .collect(engine="streaming")
    )
    examples = repeats.group_by("term", "unit").agg(
        pl.col("country", "industry", "partner", "year").first(), conflicts=pl.len()
    )
    summary = (
        measures.join(examples, on=["term", "unit"], how="left")
        .with_columns(
            pl.col("conflicts").fill_null(0),
            pl.col(pl.Enum).cast(pl.String),
            largest_share=pl.when(pl.col("unit").cast(pl.String).str.starts_with("PT")).then("largest").otherwise(0),
        )
        .sort("term", "unit")
    )
    twice = (
        "{term} in {unit} has two different figures for {country}, {industry}, partner {partner}, {year}. "
        "Keep one of the rows, or download the file again."
    )
    early = "{term} starts in the year {first_year}. Download the file again."
    large = "{term} in {unit} reaches {largest_share:.0%}. Check the file's units and decimal marks."
    rules = [
        between("one_figure_per_cell", "conflicts", 0, 0, twice),
        between("years_are_plausible", "first_year", 1900, 2200, early),
        between("shares_are_plausible", "largest_share", 0, 10, large, blocking=False),
    ]
    return validate(SUITE, summary, rules)
