"""OECD's Trade in Value Added indicators from any world table, for `fact_indicator`.

Shares take the codes of OECD's guide, which differ from those of the levels (EXGR_FVASH beside EXGR_FVA). The view
tiva_indicators adds the figures by partner, and spells every one as OECD's files do today.
"""

import numpy as np
import polars as pl

from etl.facts.cubes import all_industries, inflows, partner_pairs, rate
from etl.facts.levels import combined
from etl.facts.world import World
from etl.methods import extraction, leontief, tiva
from etl.methods.arrays import Array, ratio


def tiva_indicators(world: World) -> pl.DataFrame:
    """OECD's TiVA indicators under OECD's codes, computed from the world table."""
    levels = world.levels
    amounts = {**_gross_flows(world), **_content_of_trade(world), **_final_demand(world)}
    participation = _participation(world, amounts["EXGR"])
    totals = levels.industries.at("total")[:, None]
    return combined(
        levels.frame({**amounts, **_shares(world, amounts)}),
        levels.frame(participation, partner_pairs(world, "total") | totals & levels.countries.at("total")),
    )


def _gross_flows(world: World) -> dict[str, Array]:
    system, total = world.system, world.levels.sum
    flows = {"": system.E, "_INT": system.abroad(system.intermediate_sales), "_FNL": system.abroad(system.Y)}
    exports = {f"EXGR{use}": total(flow.sum(axis=1)) for use, flow in flows.items()}
    imports = {f"IMGR{use}": inflows(world, flow) for use, flow in flows.items()}
    balance = np.nan_to_num(exports["EXGR"]) - imports["IMGR"]
    return {"PROD": total(system.x), "VALU": total(system.va), **exports, **imports, "BALGR": balance}


def _content_of_trade(world: World) -> dict[str, Array]:
    system = world.system
    per_unit = {"EXGR_DVA": system.d, **tiva.export_content(system, world.table.labels.row_site)}
    return {
        **{term: world.levels.sum(content * system.e) for term, content in per_unit.items()},
        "IMGR_DVA": inflows(world, system.W * system.E),
        "REII": inflows(world, tiva.reexported_inputs(system)),
    }


def _final_demand(world: World) -> dict[str, Array]:
    system, total = world.system, world.levels.sum
    absorbed = world.result_of(leontief.final_demand_origin)
    exported, imported = total(system.abroad(absorbed).sum(axis=1)), inflows(world, system.abroad(absorbed))
    return {
        "DXD_DVA": total(absorbed[system.home]),
        "FFD_DVA": exported,
        "DFD_FVA": imported,
        "BALVAFD": np.nan_to_num(exported) - imported,
    }


def _shares(world: World, amounts: dict[str, Array]) -> dict[str, Array]:
    output, exports = amounts["PROD"], amounts["EXGR"]
    in_foreign_exports = inflows(world, world.system.abroad(world.result_of(leontief.export_origin)))
    return {
        "EXGR_DVASH": rate(amounts["EXGR_DVA"], exports, output),
        "EXGR_FVASH": rate(amounts["EXGR_FVA"], exports, output),
        "EXGR_DVAFXSH": ratio(in_foreign_exports, all_industries(exports)),
        "VALU_FFDDVA": rate(amounts["FFD_DVA"], amounts["VALU"], output),
        "IMGRINT_REII": ratio(amounts["REII"], amounts["IMGR_INT"]),
    }


def _participation(world: World, exports: Array) -> dict[str, Array]:
    system = world.system
    content = {"DEXFVAPSH": leontief.export_origin, "FEXDVAPSH": extraction.value_added_in_exports}
    return {
        term: ratio(world.levels.sum(system.abroad(world.result_of(method))), exports)
        for term, method in content.items()
    }
