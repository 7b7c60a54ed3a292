"""The Leontief decomposition: whose value added is in what."""

import numpy as np

from etl.methods.arrays import Matrix, Vector
from etl.methods.system import LeontiefSystem


def value_added_in(system: LeontiefSystem, amounts: Vector) -> Matrix:
    """n x n, product by origin: the value added of each row in the given amount of each product."""
    content = np.multiply(system.B.T, system.v, order="C")
    content *= amounts[:, None]
    return content


def multipliers(system: LeontiefSystem) -> Matrix:
    """n x n, product by origin: value added per unit. An idle industry's v of 1 is a device, so it shows as 0."""
    active = system.x != 0
    content = value_added_in(system, active.astype(float))
    content[:, ~active] = 0
    return content


def export_origin(system: LeontiefSystem) -> Matrix:
    """n x G: each country's value added in each row's exports."""
    return system.W * system.e[:, None]


def final_demand_origin(system: LeontiefSystem) -> Matrix:
    """n x G: each row's value added in each country's final demand."""
    return system.v[:, None] * system.P
