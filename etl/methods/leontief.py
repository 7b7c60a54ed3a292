"""The Leontief decomposition: whose value added is in what."""

import numpy as np

from etl.methods.arrays import Matrix, Vector
from etl.methods.system import LeontiefSystem

ALL = slice(None)


def value_added_in(system: LeontiefSystem, amounts: Vector, products: slice = ALL) -> Matrix:
    """Product by origin: the value added of each of the n rows in the given amount of each product."""
    content = np.multiply(system.B[:, products].T, system.v, order="C")
    content *= amounts[products, None]
    return content


def export_origin(system: LeontiefSystem) -> Matrix:
    """n x G: each country's value added in each row's exports."""
    return system.W * system.e[:, None]


def final_demand_origin(system: LeontiefSystem) -> Matrix:
    """n x G: each row's value added in each country's final demand."""
    return system.v[:, None] * system.P
