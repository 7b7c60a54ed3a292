"""Operations on the cubes of `Levels` that the trade indicators share."""

import numpy as np

from etl.facts.world import World
from etl.methods.arrays import Array, Mask, Matrix, ratio


def with_world(cube: Array) -> Array:
    """The cube's figures for the partner WLD."""
    return cube[:, :, -1:]


def all_industries(cube: Array) -> Array:
    """The cube's figures for the industry TOTAL."""
    return cube[:, -1:]


def inflows(world: World, flows: Matrix) -> Array:
    """The cube, for the partner WLD, of what each country receives of n x G `flows`, by the sender's industry."""
    labels, levels = world.table.labels, world.levels
    by_industry = np.eye(len(labels.industries))[:, labels.row_industry] @ flows
    return (levels.countries.members @ by_industry.T @ levels.industries.members.T)[:, :, None]


def seen_by_partner(cube: Array) -> Array:
    """A cube by partner with the country and the partner exchanged. An industry that a country lacks sends nothing."""
    return np.nan_to_num(cube).transpose(2, 1, 0)


def rate(numerator: Array, denominator: Array, output: Array) -> Array:
    """A ratio of cubes, which does not exist for an industry without output."""
    return np.where(output != 0, ratio(numerator, denominator), np.nan)


def partner_pairs(world: World, *industry_levels: str) -> Mask:
    """The cells of a cube by partner at these levels of industry, but for WLD and for a country with itself."""
    countries = world.levels.countries
    pairs = ~np.diag(countries.at("single")) & ~countries.at("total")
    return pairs[:, None, :] & world.levels.industries.at(*industry_levels)[:, None]
