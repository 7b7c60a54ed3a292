"""Value added in exports by hypothetical extraction (Los, Timmer and de Vries 2016; Los and Timmer 2018).

Each measure is the GDP that a country would lose if some flows stopped, by the industry that earns it. VAX-C, for the
final demand of a partner, is the foreign part of the Leontief decomposition of final demand.
"""

import numpy as np

from etl.methods.arrays import Array, Indices, Matrix
from etl.methods.system import LeontiefSystem


def round_trips(system: LeontiefSystem, rows: Indices | slice) -> Array:
    """G x m x m: A_sr B_rs among m rows of one country s, for each importer r; zero for s itself.

    It holds the exports to r that a unit of each of these products itself calls for.
    """
    sold, needed = system.Z[rows] * system.per_output, system.B[:, rows]
    trips = np.stack([sold[:, r] @ needed[r] for r in system.blocks])
    trips[system.country[rows][0]] = 0
    return trips


def vax_d(system: LeontiefSystem, partners: Matrix) -> Matrix:
    """n x sets: each row's value added in its country's direct exports to a set of importers.

    `partners` has a row for each set, with 1 for its members. Each set is extracted as a whole: the result for
    two countries is less than the sum for each, since value added can pass through both.
    """
    E = system.E @ partners.T
    output = []
    for s in system.blocks:
        repeats = np.tensordot(partners, round_trips(system, s), axes=1)
        repeats += np.eye(s.stop - s.start)
        once = np.linalg.solve(repeats, E[s].T[..., None])[..., 0]
        output.append(system.B[s, s] @ once.T)
    return system.v[:, None] * np.concatenate(output)


def vax_p(system: LeontiefSystem) -> Matrix:
    """n x G: each row's value added in the final products that each other country makes."""
    return system.abroad(value_added_by_maker(system, system.y))


def value_added_by_maker(system: LeontiefSystem, amounts: Array) -> Matrix:
    """n x G: each row's value added in the given amounts of each country's products."""
    return system.v[:, None] * np.stack([system.B[:, t] @ amounts[t] for t in system.blocks], axis=1)


def value_added_in_exports(system: LeontiefSystem) -> Matrix:
    """n x G: each row's value added in each country's gross exports."""
    return value_added_by_maker(system, system.e)
