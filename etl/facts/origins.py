"""The Leontief and Wang-Wei-Zhu decompositions as facts."""

from collections.abc import Iterator

import polars as pl

from etl.facts.frames import by_term, countries, domestic_or_foreign, long_frame, sites
from etl.facts.world import World
from etl.methods import leontief as method
from etl.methods.arrays import Mask, Matrix, Vector, ratio
from etl.methods.wwz import wwz as wwz_terms

PIECE_CELLS = 3_000_000


def wwz(world: World) -> pl.DataFrame:
    """Gross exports split into the 16 terms of Wang, Wei and Zhu."""
    return by_term(world.table.labels, world.result_of(wwz_terms))


def leontief_in_pieces(world: World) -> Iterator[pl.DataFrame]:
    """Gross exports by the country and industry whose value added they hold."""
    return _by_origin_site(world, world.system.e)


def leontief(world: World) -> pl.DataFrame:
    return pl.concat(leontief_in_pieces(world))


def leontief_output(world: World) -> pl.DataFrame:
    """Gross output by the country and industry whose value added it holds."""
    return pl.concat(_by_origin_site(world, world.system.x))


def leontief_multipliers(world: World) -> pl.DataFrame:
    """Value added per unit of output, by origin. A site of several rows takes their output-weighted mean."""
    labels, x = world.table.labels, world.system.x
    weights = ratio(x, labels.fold(x)[labels.row_site], undefined=0)
    # An idle industry's v of 1 is a device and no figure, so it is nobody's origin here.
    return pl.concat(_by_origin_site(world, weights, hidden_origins=x == 0))


def export_origin(world: World) -> pl.DataFrame:
    """Gross exports by the country whose value added they hold."""
    return _by_partner(world, method.export_origin(world.system))


def final_demand_origin(world: World) -> pl.DataFrame:
    """Value added by the country whose final demand absorbs it."""
    return _by_partner(world, method.final_demand_origin(world.system))


def _by_origin_site(world: World, amounts: Vector, hidden_origins: Mask | None = None) -> Iterator[pl.DataFrame]:
    """A few countries at a time: the whole n x n table, as a frame, would double a build's memory."""
    labels, blocks = world.table.labels, world.system.blocks
    origins = sites(labels, "partner", "partner_industry")
    step = max(1, len(blocks) * PIECE_CELLS // len(labels) ** 2)
    for first in range(0, len(blocks), step):
        rows = slice(blocks[first].start, blocks[first : first + step][-1].stop)
        products, content = labels.of_slice(rows), method.value_added_in(world.system, amounts, rows)
        if hidden_origins is not None:
            content[:, hidden_origins] = 0
        yield domestic_or_foreign(long_frame(labels.fold(products.fold(content), axis=1), sites(products), origins))


def _by_partner(world: World, values: Matrix) -> pl.DataFrame:
    labels = world.table.labels
    return domestic_or_foreign(long_frame(labels.fold(values), sites(labels), countries(labels)))
