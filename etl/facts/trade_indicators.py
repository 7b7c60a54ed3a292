"""Indicators of trade in value added, for `fact_indicator`.

A group's figure comes from the sums of its members' figures, so trade between members is still trade. A partner group
that holds the country stands for its other members.
"""

import numpy as np
import polars as pl

from etl.facts.cubes import all_industries, partner_pairs, rate, seen_by_partner, with_world
from etl.facts.levels import combined
from etl.facts.world import World
from etl.methods import borin_mancini, extraction, leontief, participation
from etl.methods.arrays import Array, ratio
from etl.methods.wwz import wwz

Cubes = dict[str, Array]

# Quast and Kummritz (2016) gather the 16 terms of Wang, Wei and Zhu like this.
THESIS_PARTS = {
    "fva_fin": ("MVA_FIN", "OVA_FIN"),
    "fva_inter": ("MVA_INT", "OVA_INT", "MDC", "ODC"),
    "dva_fin": ("DVA_FIN",),
    "dva_inter": ("DVA_INT", "DVA_INTrexI1", "DVA_INTrexF", "DVA_INTrexI2", "DDC_FIN", "DDC_INT"),
    "rdv": ("RDV_INT", "RDV_FIN", "RDV_FIN2"),
    "pdc": ("DDC_FIN", "DDC_INT", "MDC", "ODC"),
}


def trade_indicators(world: World) -> pl.DataFrame:
    """Vertical specialisation, value-added exports, participation in value chains and trade balances."""
    levels = world.levels
    output, exports = levels.sum(world.system.x), levels.sum(world.system.e)
    bilateral = _by_partner(world, output)
    totals = {
        **_accounts(world, output),
        **{term: with_world(cube) for term, cube in bilateral.items()},
        **_linkages(world, output, exports),
        **_export_structure(world, output, exports),
        **_gvc_trade(world, output, exports),
        **_participation(world, output),
    }
    # By single industry and partner these would outnumber all the rest; the view tiva_indicators derives them.
    return combined(levels.frame(totals), levels.frame(bilateral, partner_pairs(world, "group", "total")))


def _accounts(world: World, output: Array) -> Cubes:
    reported = world.table.reported_value_added
    return {
        "output": output,
        "value_added": world.levels.sum(world.system.va),
        **({} if reported is None else {"value_added_reported": world.levels.sum(reported)}),
    }


def _by_partner(world: World, output: Array) -> Cubes:
    system, levels = world.system, world.levels
    exports = levels.sum(system.E)
    absorbed = levels.sum(system.abroad(world.result_of(leontief.final_demand_origin)))
    extracted = extraction.vax_d(system, levels.countries.members)
    return {
        "gross_exports": exports,
        "vax_c": absorbed,
        "vax_p": levels.sum(extraction.vax_p(system)),
        "vax_d": np.concatenate([levels.sum(column) for column in extracted.T], axis=2),
        "vax_ratio": rate(absorbed, exports, output),
        "gross_trade_balance": np.nan_to_num(exports) - seen_by_partner(exports),
        "value_added_trade_balance": np.nan_to_num(absorbed) - seen_by_partner(absorbed),
    }


def _linkages(world: World, output: Array, exports: Array) -> Cubes:
    system, total = world.system, world.levels.sum
    in_exports = world.result_of(extraction.value_added_in_exports)
    i2e, e2r = total(system.f * system.e), total(system.abroad(in_exports).sum(axis=1))
    exported = total(in_exports[system.home])
    specialisation = ratio(exported, all_industries(exported))
    return {
        "i2e": i2e,
        "e2r": e2r,
        "i2e_share": rate(i2e, exports, output),
        "e2r_share": rate(e2r, exports, output),
        "nrca": rate(specialisation, specialisation[-1:], output),
    }


def _export_structure(world: World, output: Array, exports: Array) -> Cubes:
    terms = {term: values.sum(axis=1) for term, values in world.result_of(wwz).items()}
    parts = {part: world.levels.sum(np.sum([terms[t] for t in names], axis=0)) for part, names in THESIS_PARTS.items()}
    foreign = parts["fva_fin"] + parts["fva_inter"]
    domestic = parts["dva_fin"] + parts["dva_inter"] + parts["rdv"]
    wholes = dict(zip(parts, (foreign, foreign, domestic, domestic, domestic, exports), strict=True))
    return {**parts, **{f"{part}_share": rate(parts[part], wholes[part], output) for part in parts}}


def _gvc_trade(world: World, output: Array, exports: Array) -> Cubes:
    terms = {term: values.sum(axis=1) for term, values in world.result_of(borin_mancini.source).items()}
    forward = world.levels.sum(terms["IVAX"] + terms["REF"])
    backward = world.levels.sum(terms["DDC"] + terms["FVA"] + terms["FDC"])
    return {
        "gvc_trade_share": rate(forward + backward, exports, output),
        "gvc_trade_share_forward": rate(forward, exports, output),
        "gvc_trade_share_backward": rate(backward, exports, output),
    }


def _participation(world: World, output: Array) -> Cubes:
    total = world.levels.sum
    sides = {
        "participation_forward": (world.result_of(participation.forward), total(world.system.va)),
        "participation_backward": (world.result_of(participation.backward), total(world.system.y)),
    }
    return {
        f"{side}{suffix}": rate(total(amount), whole, output)
        for side, (parts, whole) in sides.items()
        for suffix, amount in (("", parts.gvc), ("_simple", parts.simple), ("_complex", parts.complex))
    }
