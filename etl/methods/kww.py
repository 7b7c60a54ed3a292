"""Gross exports in the 9 terms of Koopman, Wang and Wei (2014).

The paper defines them for a country's total exports. They reach industries and importers as sums of the 16 terms of
Wang, Wei and Zhu, which add up to the paper's formulas.
"""

from collections.abc import Mapping
from functools import reduce

import numpy as np

from etl.methods.arrays import Matrix, Vector
from etl.methods.participation import exported_inputs
from etl.methods.system import LeontiefSystem

WWZ_TERMS = {
    "DVA_FIN": ("DVA_FIN",),
    "DVA_INT": ("DVA_INT", "DVA_INTrexI1"),
    "DVA_INTrex": ("DVA_INTrexF", "DVA_INTrexI2"),
    "RDV_FIN": ("RDV_FIN", "RDV_FIN2"),
    "RDV_INT": ("RDV_INT",),
    "DDC": ("DDC_FIN", "DDC_INT"),
    "FVA_FIN": ("MVA_FIN", "OVA_FIN"),
    "FVA_INT": ("MVA_INT", "OVA_INT"),
    "FDC": ("MDC", "ODC"),
}


def kww(wwz: Mapping[str, Matrix]) -> dict[str, Matrix]:
    """Each term as an n x G matrix, exporting row by importer."""
    return {term: reduce(np.add, (wwz[part] for part in parts)) for term, parts in WWZ_TERMS.items()}


def kww_by_country(system: LeontiefSystem) -> dict[str, Vector]:
    """Each term for each country, by the paper's own formulas: a second way to the totals of `kww`."""
    Y, Z, total = system.Y, system.Z, system.sum_by_country
    home_use, final_exports = Y[system.home], system.abroad(Y)
    foreign_use = final_exports.sum(axis=1)
    sent_abroad = system.abroad(system.W)  # each country's value added in a unit of each foreign product
    returned_in_final = (sent_abroad * Y).sum(axis=0)
    returned_in_inputs = np.concatenate([sent_abroad[:, t] @ Z[:, s] for t, s in enumerate(system.blocks)])
    returned_in_inputs *= system.per_output
    for_home, for_exports = system.local(home_use), system.local(system.e)
    return {
        "DVA_FIN": total(system.d * foreign_use),
        "DVA_INT": home_use @ sent_abroad,
        "DVA_INTrex": foreign_use @ sent_abroad - returned_in_final,
        "RDV_FIN": returned_in_final,
        "RDV_INT": total(returned_in_inputs * for_home),
        "DDC": total(returned_in_inputs * for_exports),
        "FVA_FIN": total(system.f * foreign_use),
        "FVA_INT": total(system.f * exported_inputs(system, for_home)),
        "FDC": total(system.f * exported_inputs(system, for_exports)),
    }
