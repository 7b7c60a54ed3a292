"""Gross exports in the 16 terms of Wang, Wei and Zhu (2013), under the names that decompr gives them."""

import numpy as np

from etl.methods.arrays import Matrix
from etl.methods.system import LeontiefSystem


def wwz(system: LeontiefSystem) -> dict[str, Matrix]:
    """Each term as an n x G matrix, exporting row by importer. None is a remainder, so their sum is a real test."""
    B, Y, blocks, home = system.B, system.Y, system.blocks, system.home
    final_exports = system.abroad(Y)
    home_use, foreign_use = Y[home], final_exports.sum(axis=1)

    # Output of importer r (the rows) by where its chain ends (the columns).
    J = np.concatenate([B[r, r] @ Y[r] for r in blocks])  # finished in r, used in the column's country
    H = np.stack([B[:, t] @ home_use[t] for t in blocks], axis=1)  # finished and used in the column's country
    K = np.stack([B[:, t] @ foreign_use[t] for t in blocks], axis=1)  # finished there, and exported
    via_third = system.P - J - H  # finished in a third country, used in the column's

    def in_third_countries(M: Matrix) -> Matrix:
        elsewhere = system.abroad(M)
        return elsewhere.sum(axis=1, keepdims=True) - elsewhere

    domestic_needs = {
        "DVA_INT": J[home],
        "DVA_INTrexI1": in_third_countries(H),
        "DVA_INTrexF": in_third_countries(J),
        "DVA_INTrexI2": in_third_countries(K) - via_third,
        "RDV_INT": H,
        "RDV_FIN": J,
        "RDV_FIN2": via_third,
        "DDC_FIN": K,
    }
    *domestic, absorbed, re_exported = system.push(
        *domestic_needs.values(), system.local(home_use), system.local(system.e)
    )
    d, l = system.d[:, None], system.l[:, None]
    from_importer = system.abroad(system.W)
    from_others = in_third_countries(system.W)
    return {
        "DVA_FIN": d * final_exports,
        **{term: l * sales for term, sales in zip(domestic_needs, domestic, strict=True)},
        "DDC_INT": (d - l) * system.abroad(system.intermediate_sales),
        "OVA_FIN": from_others * final_exports,
        "MVA_FIN": from_importer * final_exports,
        "OVA_INT": from_others * absorbed,
        "MVA_INT": from_importer * absorbed,
        "ODC": from_others * re_exported,
        "MDC": from_importer * re_exported,
    }
