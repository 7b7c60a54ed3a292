"""Array types, and division that knows about zero."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Vector = Array
Matrix = Array
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


def ratio(numerator: Array, denominator: Array, undefined: float = np.nan) -> Array:
    """numerator / denominator, and `undefined` where the denominator is zero."""
    result = np.full(np.broadcast_shapes(np.shape(numerator), np.shape(denominator)), undefined, dtype=float)
    return np.divide(numerator, denominator, out=result, where=denominator != 0)
