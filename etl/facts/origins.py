"""The Leontief and Wang-Wei-Zhu decompositions as facts."""

import polars as pl

from etl.facts.frames import by_term, countries, domestic_or_foreign, long_frame, sites
from etl.facts.world import World
from etl.methods import leontief as method
from etl.methods.arrays import Matrix, ratio
from etl.methods.wwz import wwz as wwz_terms


def wwz(world: World) -> pl.DataFrame:
    """Gross exports split into the 16 terms of Wang, Wei and Zhu."""
    return by_term(world.table.labels, world.result_of(wwz_terms))


def leontief(world: World) -> pl.DataFrame:
    """Gross exports by the country and industry whose value added they hold."""
    return _by_origin_site(world, method.value_added_in(world.system, world.system.e))


def leontief_output(world: World) -> pl.DataFrame:
    """Gross output by the country and industry whose value added it holds."""
    return _by_origin_site(world, method.value_added_in(world.system, world.system.x))


def leontief_multipliers(world: World) -> pl.DataFrame:
    """Value added per unit of output, by origin. A site of several rows takes their output-weighted mean."""
    labels, x = world.table.labels, world.system.x
    weights = ratio(x, labels.fold(x)[labels.row_site], undefined=0)
    return _by_origin_site(world, method.multipliers(world.system) * weights[:, None])


def export_origin(world: World) -> pl.DataFrame:
    """Gross exports by the country whose value added they hold."""
    return _by_partner(world, method.export_origin(world.system))


def final_demand_origin(world: World) -> pl.DataFrame:
    """Value added by the country whose final demand absorbs it."""
    return _by_partner(world, method.final_demand_origin(world.system))


def _by_origin_site(world: World, content: Matrix) -> pl.DataFrame:
    labels = world.table.labels
    folded = labels.fold(labels.fold(content), axis=1)
    return domestic_or_foreign(long_frame(folded, sites(labels), sites(labels, "partner", "partner_industry")))


def _by_partner(world: World, values: Matrix) -> pl.DataFrame:
    labels = world.table.labels
    return domestic_or_foreign(long_frame(labels.fold(values), sites(labels), countries(labels)))
