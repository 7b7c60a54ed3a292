"""Stocks of knowledge, and spillovers from partners (Felice and Tajoli 2016). NaN is a missing figure."""

import numpy as np

from etl.methods.arrays import Array, Matrix, Vector, ratio


def interpolated(series: Vector) -> Vector:
    """A yearly series with the gaps inside it filled along straight lines; its ends stay missing."""
    known = np.flatnonzero(np.isfinite(series))
    if not len(known):
        return series
    return np.interp(np.arange(len(series)), known, series[known], left=np.nan, right=np.nan)


def perpetual_inventory(spending: Vector, depreciation: float) -> Vector:
    """The stock at the end of each year, from the first year of spending to the last.

    The first stock is the steady state of the series' mean growth, which one year cannot show. Falling spending
    counts as flat: the steady state has no bound as its fall nears the rate of depreciation.
    """
    spending = interpolated(np.where(spending > 0, spending, np.nan))
    stock = np.full(len(spending), np.nan)
    years = np.flatnonzero(np.isfinite(spending))
    if len(years) < 2:
        return stock
    first, last = years[0], years[-1]
    growth = np.log(spending[last] / spending[first]) / (last - first)
    stock[first] = spending[first] / (max(growth, 0) + depreciation)
    for year in years[1:]:
        stock[year] = (1 - depreciation) * stock[year - 1] + spending[year]
    return stock


def spillovers(shares: Array, stocks: Matrix) -> tuple[Matrix, Matrix]:
    """inttech (eq. 2), and the part of the foreign value added whose origin has a stock; both year by country.

    `shares` is year by exporter by origin, with zeros at home; `stocks` is year by origin.
    """
    known = np.isfinite(stocks)
    covered = np.einsum("tis,ts->ti", shares, known)
    inttech = np.einsum("tis,ts->ti", shares, np.where(known, stocks, 0))
    return np.where(covered != 0, inttech, np.nan), ratio(covered, shares.sum(axis=2))
