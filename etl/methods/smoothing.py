"""Weighted local linear regression with a Gaussian kernel (Fan and Gijbels 1996), for many samples at once.

statsmodels' smoothers take neither weights nor more than one sample, and a table has thousands.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from etl.methods.arrays import Indices, Matrix, Vector, ratio

CONFIDENCE = 0.95
FEWEST_POINTS = 3
SAMPLES_AT_ONCE = 16  # so that their kernel weights stay in the processor's cache
# Where the weighted variance of x, or the residuals' degrees of freedom, are below this, one or two points have all
# the weight and the rest is rounding error.
NEGLIGIBLE = 1e-6


class Curves(NamedTuple):
    """Sample by grid point; `fit` and `half_width` are NaN where the points do not determine them."""

    grid: Matrix
    fit: Matrix
    half_width: Matrix  # of the pointwise confidence band


def local_linear(sizes: Indices, x: Vector, y: Vector, weights: Vector, bandwidth: float, points: int) -> Curves:
    """The fit of y on x in each sample, at `points` even steps from its least x to its greatest.

    The samples stand one after the other in the vectors, and `sizes` says how long each is. Weights are positive,
    and the band takes each point's variance to be inverse to its weight, as weighted least squares does.
    """
    curves = np.full((len(Curves._fields), len(sizes), points), np.nan)
    starts = np.cumsum(sizes) - sizes
    by_size = np.argsort(sizes)
    by_size = by_size[sizes[by_size] >= FEWEST_POINTS]
    for first in range(0, len(by_size), SAMPLES_AT_ONCE):
        batch = by_size[first : first + SAMPLES_AT_ONCE]
        # Shorter samples are padded with their first point, at no weight.
        offsets = np.arange(sizes[batch].max())
        real = offsets < sizes[batch, None]
        places = starts[batch, None] + offsets * real
        curves[:, batch] = _fit(x[places], y[places], weights[places] * real, bandwidth, points)
    return Curves(*curves)


def _fit(x: Matrix, y: Matrix, weights: Matrix, bandwidth: float, points: int) -> Curves:
    grid = np.linspace(x.min(axis=1), x.max(axis=1), points, axis=1)
    weights = weights / weights.sum(axis=1, keepdims=True)
    x_centre, y_centre = ((weights * values).sum(axis=1, keepdims=True) for values in (x, y))
    x, y, at = x - x_centre, y - y_centre, grid - x_centre

    kernel = at[:, :, None] - x[:, None, :]
    kernel *= kernel
    kernel *= -0.5 / bandwidth**2
    np.exp(kernel, out=kernel)
    powers = np.stack([np.ones_like(x), x, x * x, y, x * y, y * y], axis=-1) * weights[..., None]
    sums = np.moveaxis(kernel @ powers, -1, 0)
    mass, count = sums[0], (kernel @ (weights > 0)[..., None].astype(float))[..., 0]
    _, mean_x, mean_xx, mean_y, mean_xy, mean_yy = ratio(sums, mass)
    variance, covariance = mean_xx - mean_x**2, mean_xy - mean_x * mean_y
    variance[~(variance > NEGLIGIBLE)] = np.nan
    slope, lever = covariance / variance, (at - mean_x) / variance
    fit = y_centre + mean_y + slope * (at - mean_x)

    # The fit is the sum of k w (1 + lever d) y / mass, with d = x - mean_x. Its variance needs sums of k k w d^p.
    kernel *= kernel
    kk, kk_x, kk_xx = ratio(np.moveaxis(kernel @ powers[..., :3], -1, 0), mass)
    kk_d, kk_dd = kk_x - mean_x * kk, kk_xx - 2 * mean_x * kk_x + mean_x**2 * kk
    per_noise = ratio(kk + 2 * lever * kk_d + lever**2 * kk_dd, mass)

    # One residual variance for the whole curve: a local one would vanish where points are few, just where the band
    # should widen.
    residual = np.nansum(mass * (mean_yy - mean_y**2 - slope * covariance), axis=1, keepdims=True)
    freedom = np.nansum(count - kk - kk_dd / variance, axis=1, keepdims=True)
    noise = ratio(residual, freedom * (freedom > NEGLIGIBLE))
    half_width = ndtri((1 + CONFIDENCE) / 2) * np.sqrt(np.maximum(noise * per_noise, 0))
    return Curves(grid, np.where(np.isnan(half_width), np.nan, fit), half_width)
