"""The decompositions of trade of a synthetic 77 x 45 table, against its inverse."""

from pathlib import Path

import numpy as np

from benchmarks.harness import COUNTRIES, INDUSTRIES, Figure, floor, seconds
from etl.facts import exports, origins
from etl.facts.tiva_indicators import tiva_indicators
from etl.facts.trade_indicators import trade_indicators
from etl.facts.world import World
from etl.reference.groups import country_groups
from etl.reference.industries import industry_codes
from etl.settings import Settings
from etl.tables import WorldTable

DECOMPOSITIONS = origins.leontief, origins.wwz, exports.kww, exports.borin_mancini
YEAR = 2019


def measure(scratch: Path) -> list[Figure]:
    table = _synthetic_table()

    def decompose() -> World:
        world = World.solve(table)
        for fact in DECOMPOSITIONS:
            fact(world)
        return world

    together = seconds(decompose)
    world = decompose()
    indicators = seconds(lambda: (trade_indicators(world), tiva_indicators(world)), repeats=1)
    return [
        Figure("the inverse, Leontief, WWZ, KWW and Borin-Mancini as frames", together / floor(), 2.5, "inverses"),
        Figure("the trade and TiVA indicators after them", indicators / floor(), 1, "inverses"),
    ]


def _synthetic_table() -> WorldTable:
    """No cell is zero, and the codes are real ones, so that the sectors and groups are as many as in a real table."""
    rng, n = np.random.default_rng(0), COUNTRIES * INDUSTRIES
    groups = country_groups(YEAR, Settings())
    members = sorted(groups["OECD"] | groups["G20"] | groups["ASEAN"] | groups["EU27"])
    countries = [*members, *sorted(groups["LMC"].difference(members))][:COUNTRIES]
    intermediate, final = rng.random((n, n)), rng.random((n, COUNTRIES)) * INDUSTRIES
    return WorldTable.from_arrays(
        intermediate, final, countries, industry_codes("icio2023"), dataset="demo_icio2023", year=YEAR
    )
