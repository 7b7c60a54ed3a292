"""The inputs behind the offshoring measures of Feenstra and Hanson (1999). Each result is n x G, buyer by origin."""

import numpy as np

from etl.methods.arrays import Indices, Mask, Matrix
from etl.methods.system import Flows


def inputs_from(flows: Flows, sellers: Mask) -> Matrix:
    """What each row buys from the rows `sellers` of each country."""
    counted = sellers.astype(float)
    return np.stack([counted[t] @ flows.Z[t] for t in flows.blocks], axis=1)


def own_industry_inputs(flows: Flows, industry: Indices) -> Matrix:
    """What each row buys from its own industry in each country; `industry` numbers the industry of each row."""
    inputs = np.zeros_like(flows.Y)
    origin = np.eye(len(flows.blocks))[flows.country]
    for number in np.unique(industry):
        rows = np.flatnonzero(industry == number)
        inputs[rows] = flows.Z[np.ix_(rows, rows)].T @ origin[rows]
    return inputs
