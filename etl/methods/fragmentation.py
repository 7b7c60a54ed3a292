"""GVC income and the index of international production fragmentation, after Los, Timmer and de Vries (2013).

A chain is the row that finishes a product. `shares` is chain by country; `gdp` has a figure for each country.
"""

import numpy as np
from scipy.special import rel_entr

from etl.methods.arrays import Indices, Mask, Matrix, Vector, ratio
from etl.methods.system import LeontiefSystem

# A share this small is the inverse's rounding error in a share that is zero on paper.
SMALLEST_SHARE = 1e-15


def gvc_income(system: LeontiefSystem) -> Matrix:
    """n x G: each country's value added in each row's final output (eq. 1)."""
    return system.W * system.y[:, None]


def content_from(system: LeontiefSystem, earners: Mask) -> Matrix:
    """n x G: each country's value added in one unit of each row's product, counting the rows `earners` only."""
    v = system.v * earners
    return np.stack([v[t] @ system.B[t] for t in system.blocks], axis=1)


def ipf(gdp: Vector, shares: Matrix) -> Vector:
    """How far each chain's income is from being spread like GDP (eq. 2); NaN where a country earns nothing in it.

    Both are rescaled to 1. A country without any GDP has no weight, and need not earn.
    """
    defined = ((shares > SMALLEST_SHARE) | (gdp == 0)).all(axis=1) & (gdp >= 0).all() & (gdp.sum() > 0)
    index = np.full(len(shares), np.nan)
    if defined.any():
        index[defined] = _divergence(gdp / gdp.sum(), shares[defined])
    return index


def ipf_parts(gdp: Vector, shares: Matrix, home: Indices, region: Mask) -> dict[str, Vector]:
    """The four parts of the index (eq. A2.2), for chains that have one and whose `home` country is in `region`."""
    g = np.broadcast_to(gdp / gdp.sum(), shares.shape)
    is_home = home[:, None] == np.arange(len(gdp))
    others, rest = region & ~is_home, ~region

    def between(*sides: Mask) -> Vector:
        return _divergence(*(np.stack([(M * side).sum(axis=1) for side in sides], axis=1) for M in (g, shares)))

    def within(members: Mask) -> Vector:
        return _divergence(g * members, shares * members)

    return {
        "global": between(region, rest),
        "regional": between(is_home, others),
        "within_region": within(others),
        "within_rest": within(rest),
    }


def _divergence(g: Matrix, s: Matrix) -> Vector:
    """The mean log deviation of s from g among some countries, times their weight in world GDP."""
    scale = ratio(g.sum(axis=-1, keepdims=True), s.sum(axis=-1, keepdims=True), undefined=0)
    return rel_entr(g, np.where(g == 0, 0, s * scale)).sum(axis=-1)
