"""Whole builds, by the command: raw files to a queryable warehouse, with every check and indicator."""

import shutil
from pathlib import Path

from benchmarks.harness import Figure, floor
from benchmarks.homes import GIB, build, write_icio_year
from etl.synthetic.world import synthetic_table
from etl.synthetic.world_files import write_oecd_csv

FIRST_YEAR = 2000


def measure(scratch: Path) -> list[Figure]:
    return [*_growing(scratch / "growing"), *_largest(scratch / "largest")]


def _growing(home: Path) -> list[Figure]:
    years = iter(range(FIRST_YEAR, FIRST_YEAR + 21))

    def add(count: int) -> tuple[float, float]:
        for _ in range(count):
            write_icio_year(home, next(years))
        cost = build(home)
        return cost.seconds, cost.peak_gib

    (two, _), (third, _), (seventeen, memory), (twenty_first, alone) = add(2), add(1), add(17), add(1)
    shutil.rmtree(home)
    return [
        Figure("Each further 77 x 45 year in a build", (seventeen - two) / 15 / floor(), 10, "floors"),
        Figure("The same, largest process", max(memory, alone), 2, "GiB"),
        Figure("One more year in a warehouse of twenty", twenty_first / third, 2, "times one more in two"),
        _replacing(home),
    ]


def _replacing(home: Path) -> Figure:
    write_icio_year(home, FIRST_YEAR + 1)
    sizes = []
    for seed in range(6):
        write_icio_year(home, FIRST_YEAR, seed)
        build(home)
        sizes.append((home / "gvc.duckdb").stat().st_size)
    shutil.rmtree(home)
    return Figure("File size after replacing a year five times", sizes[-1] / max(sizes[1:3]), 1.1, "times after twice")


def _largest(home: Path) -> list[Figure]:
    """With sectors, which the smile curves' second n x n product needs."""
    (home / "raw").mkdir(parents=True)
    table = synthetic_table(110, 100)
    write_oecd_csv(table, home / "raw" / "largest_2005.csv", decimals=4)
    codes = list(table.industries)
    del table
    sectors = {
        "primary": codes[:10],
        "manufacturing": codes[10:50],
        "services": codes[50:],
        "trade_and_transport": codes[50:55],
    }
    lines = [f"{sector} = {members}" for sector, members in sectors.items()]
    (home / "gvcw.toml").write_text("\n".join(["[datasets.largest.sectors]", *lines]))
    cost, size = build(home), (home / "gvc.duckdb").stat().st_size
    shutil.rmtree(home)
    return [
        Figure("A table of 11,000 rows", cost.seconds / floor(), None, "floors"),
        Figure("The same, largest process", cost.peak_gib, 6, "GiB"),
        Figure("The same, in the warehouse", size / GIB, None, "GiB"),
    ]
