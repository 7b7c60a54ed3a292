"""GVC income, fragmentation, offshoring, lengths and smile curves of a synthetic 77 x 45 table, against its inverse."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.harness import COUNTRIES, INDUSTRIES, Figure, floor, seconds
from etl.facts import fragmentation, lengths, offshoring, smile
from etl.facts.world import World
from etl.labels import Labels
from etl.methods.system import LeontiefSystem
from etl.reference.groups import country_groups
from etl.settings import Settings
from etl.tables import WorldTable

INDICATORS = fragmentation.indicators, offshoring.indicators, lengths.indicators
SMILES = smile.curves, smile.fits
YEAR = 2019


def measure(scratch: Path) -> list[Figure]:
    table, settings = _synthetic_table()
    solved = World.solve(table, settings).system

    def rows_of(*facts: Callable[[World], pl.DataFrame]) -> int:
        # Nothing but the inverses is carried over from one run to the next.
        system = LeontiefSystem(solved.Z, solved.Y, solved.x, solved.discrepancy, solved.blocks, solved.B, solved.L)
        world = World(table, system, settings)
        return sum(fact(world).height for fact in facts)

    everything = seconds(lambda: rows_of(fragmentation.gvc_income, *INDICATORS, *SMILES))
    return [
        Figure("GVC income, fragmentation, lengths and smile curves", everything / floor(), 2.5, "inverses"),
        Figure("their rows of fact_indicator", rows_of(*INDICATORS), 400_000, "rows"),
        Figure("their rows of smile curves and fits", rows_of(*SMILES), 1_000_000, "rows"),
    ]


def _synthetic_table() -> tuple[WorldTable, Settings]:
    """Flows as skewed and as biased to home as real ones, since that decides how many participants a curve has."""
    rng, groups = np.random.default_rng(0), country_groups(YEAR, Settings())
    others = sorted(frozenset().union(*groups.values()) - groups["EU27"])
    countries = [*sorted(groups["EU27"]), *rng.permutation(others).tolist()][:COUNTRIES]
    industries = [f"S{number}" for number in range(INDUSTRIES)]
    labels = Labels.grid(countries, industries)
    n, country = len(labels), labels.row_country
    size = rng.lognormal(0, 1.5, COUNTRIES)[country, None]

    A = rng.lognormal(0, 1.5, (n, n)) * size
    at_home = country[:, None] == country
    A *= np.where(at_home, 0.75 / (A * at_home).sum(axis=0), 0.25 / (A * ~at_home).sum(axis=0))
    A *= rng.uniform(0.3, 0.75, n)
    Y = rng.lognormal(0, 1.5, (n, COUNTRIES)) * size * np.where(country[:, None] == np.arange(COUNTRIES), 400, 1)
    x = np.linalg.solve(np.eye(n) - A, Y.sum(axis=1))
    inventories = Y.sum(axis=1) * rng.normal(0.02, 0.1, n)
    sectors = {
        "primary": industries[:5],
        "mining": industries[2:5],
        "manufacturing": industries[5:22],
        "services": industries[22:],
        "trade_and_transport": industries[25:31],
    }
    settings = Settings.model_validate({"datasets": {"synthetic": {"sectors": sectors}}})
    return WorldTable(labels, A * x, Y, x, "synthetic", YEAR, inventories), settings
