import numpy as np
import pytest
import statsmodels.api as sm

from etl.methods.smoothing import local_linear


def sample(rng, size):
    x = rng.uniform(1, 6, size)
    return x, 0.3 + 0.05 * (x - 3) ** 2 + rng.normal(0, 0.05, size), rng.lognormal(0, 1, size)


def test_samples_of_any_size_get_the_weighted_least_squares_line_and_its_band_at_each_point():
    rng = np.random.default_rng(0)
    sizes = rng.integers(12, 60, 20)
    samples = [sample(rng, size) for size in sizes]
    curves = local_linear(sizes, *map(np.concatenate, zip(*samples, strict=True)), bandwidth=0.5, points=7)
    for (x, y, w), grid, fit, half_width in zip(samples, *curves, strict=True):
        assert grid == pytest.approx(np.linspace(x.min(), x.max(), 7))
        residual, freedom, per_noise = 0, 0, []
        for at, fitted in zip(grid, fit, strict=True):
            k, X = np.exp(-0.5 * ((x - at) / 0.5) ** 2), sm.add_constant(x - at)
            line = sm.WLS(y, X, weights=k * w).fit()
            assert fitted == pytest.approx(line.params[0], abs=1e-9)
            smoother = line.normalized_cov_params @ X.T * (k * w)
            residual += line.ssr
            freedom += k @ (1 - np.diag(X @ smoother))
            per_noise.append(smoother[0] ** 2 @ (1 / w))
        assert half_width == pytest.approx(1.959964 * np.sqrt(residual / freedom * np.array(per_noise)), rel=1e-6)


def test_the_band_covers_a_true_line_95_times_in_100():
    rng = np.random.default_rng(1)
    x, w = rng.uniform(1, 6, 100_000), rng.lognormal(0, 1, 100_000)
    y = 0.2 + 0.1 * x + rng.normal(0, 0.1, len(x)) / np.sqrt(w)
    grid, fit, half_width = local_linear(np.full(1000, 100), x, y, w, bandwidth=0.5, points=11)
    assert np.mean(np.abs(fit - 0.2 - 0.1 * grid) <= half_width) == pytest.approx(0.95, abs=0.01)


def test_too_few_points_or_one_distance_give_no_fit_and_spoil_no_other_sample():
    x = np.array([1, 2, 3, 3, 3, 3, 1, 1.5, 2, 2.5])
    _, fit, half_width = local_linear(np.array([2, 4, 4]), x, 2 * x, np.ones(10), bandwidth=0.5, points=4)
    assert np.isnan(fit[:2]).all() and np.isnan(half_width[:2]).all()
    assert fit[2] == pytest.approx([2, 3, 4, 5])
