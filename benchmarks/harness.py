"""What the benchmarks share. Each is a module of this package with `measure(scratch) -> list[Figure]`."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
import scipy.linalg

COUNTRIES, INDUSTRIES = 77, 45


@dataclass(frozen=True)
class Figure:
    name: str
    measured: float
    target: float  # at most
    unit: str  # what the ratio is to, or the unit of a size


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The best of a few runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


@cache
def floor() -> float:
    """Seconds for scipy's in-place inverse of a 77 x 45 table's I - A."""
    n = COUNTRIES * INDUSTRIES
    matrix = np.eye(n) - np.random.default_rng(0).random((n, n)) / n
    copies = [np.asfortranarray(matrix) for _ in range(3)]
    return seconds(lambda: scipy.linalg.inv(copies.pop(), overwrite_a=True, check_finite=False))
