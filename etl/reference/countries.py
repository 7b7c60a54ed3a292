"""Country codes and names: ISO 3166, with ROW and the few economies that the World Bank adds."""

from functools import cache
from typing import Literal

from etl.reference.files import records

Scheme = Literal["wiod", "adb", "iso2", "eora", "oecd", "world_bank", "name"]
REST_OF_WORLD = "ROW"


@cache
def country_names() -> dict[str, str]:
    """The name of each ISO3 code."""
    return {row["country"]: row["name"] for row in records("countries.csv")}


def iso3(code: str, scheme: Scheme) -> str:
    """The ISO3 code for a provider's code, in any case. One that needs no translation, or has none, is upper-cased."""
    code = code.strip().upper()
    return aliases(scheme).get(code, code)


@cache
def aliases(scheme: Scheme) -> dict[str, str]:
    """The codes of a scheme that are not ISO3, each with its ISO3 code."""
    special = {row["code"]: row["country"] for row in records("country_aliases.csv") if row["scheme"] == scheme}
    if scheme != "iso2":
        return special
    return {row["iso2"]: row["country"] for row in records("countries.csv") if row["iso2"]} | special
