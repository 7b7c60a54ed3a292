"""The table's own accounts as facts: trade, supply and use."""

import polars as pl

from etl.facts.frames import by_term
from etl.facts.world import World


def gross_trade(world: World) -> pl.DataFrame:
    """Gross exports by importer, as inputs and as final products."""
    system = world.system
    terms = {"intermediate": system.abroad(system.intermediate_sales), "final": system.abroad(system.Y)}
    return by_term(world.table.labels, terms)


def supply(world: World) -> pl.DataFrame:
    """Output split into the inputs bought and the value added."""
    return by_term(world.table.labels, {"intermediate_inputs": world.system.inputs, "value_added": world.system.va})


def use(world: World) -> pl.DataFrame:
    """Output split into sales as inputs, sales to final users, and the gap that the table leaves."""
    system = world.system
    terms = {
        "intermediate": system.intermediate_sales.sum(axis=1),
        "final": system.y - system.discrepancy,
        "discrepancy": system.discrepancy,
    }
    return by_term(world.table.labels, terms)
