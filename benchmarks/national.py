"""What 704 national tables add to a build, against what five world tables of WIOD's size add."""

from pathlib import Path

from benchmarks.harness import Figure
from benchmarks.homes import build, write_wiod_year
from etl.reference.countries import country_names
from etl.synthetic.national import oecd_csv, oecd_rows

COUNTRIES, YEARS = 64, range(2005, 2016)
WORLD_YEARS = range(2001, 2006)


def measure(scratch: Path) -> list[Figure]:
    """Whole builds through the command. Each has one world table, whose build is the base that both add to."""
    homes = {name: scratch / name for name in ("base", "national", "world")}
    for home in homes.values():
        write_wiod_year(home / "raw", 2000)
    _write_national(homes["national"] / "raw")
    for year in WORLD_YEARS:
        write_wiod_year(homes["world"] / "raw", year)
    base, national, world = (build(home).seconds for home in homes.values())
    return [Figure("704 national tables", (national - base) / (world - base), 1, "times five WIOD years")]


def _write_national(folder: Path) -> None:
    countries = [code for code in country_names() if code != "DOM"][:COUNTRIES]
    for seed, (country, year) in enumerate((country, year) for country in countries for year in YEARS):
        (folder / f"{country}{year}dom.csv").write_text(oecd_csv(oecd_rows(seed)))
