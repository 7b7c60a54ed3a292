"""Choices and words that several sections share."""

from gvcw.report.model import Choice

WORLD_DATASETS = "select dataset from meta_coverage where table_name = 'fact_gross_trade'"
WORLD_TABLES = (
    "a world input-output table: WIOD's workbooks, OECD's ICIO files, FIGARO, ADB, Eora26, or a table of your own"
)
SECTORS = "A table of your own needs its industries' sectors in gvcw.toml."

_YEARS = "select distinct year from meta_coverage where dataset = $dataset and year is not null order by year"

COUNTRY = Choice(
    "country",
    "Country",
    "select country, country_name from dim_country where dataset = $dataset order by country_name",
    preferred=("CHN", "DEU", "USA"),
)
YEAR = Choice("year", "Year", f"{_YEARS} desc")
FIRST_YEAR = Choice("first_year", "First year", _YEARS)
LAST_YEAR = Choice("last_year", "Last year", f"{_YEARS} desc")
