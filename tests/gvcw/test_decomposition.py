"""`decompose` against every figure that the peers give for these methods."""

import subprocess
import sys
from dataclasses import replace

import polars as pl
import pytest

from etl.errors import InputError
from gvcw.decomposition import decompose
from tests.support import ORACLE_CASES, assert_same_figures, oracle, oracle_table, random_table

BILATERAL, SECTOR, COUNTRY = ["country", "industry", "partner"], ["country", "industry"], ["country"]
PEER_COLUMNS = {
    "Country": "country",
    "Source_Country": "partner",
    "Source_Industry": "partner_industry",
    "Using_Country": "country",
    "Using_Industry": "industry",
}
VAX = ("VAX", "DAVAX", "IVAX", "VAXIM", "VAXTHIRD")
SUBTOTALS = {
    "VAX": VAX,
    "DVA": (*VAX, "REF"),
    "DC": (*VAX, "REF", "DDC"),
    "FC": ("FVA", "FDC"),
    "GVC": ("IVAX", "REF", "DDC", "FVA", "FDC"),
    "GVCB": ("DDC", "FVA", "FDC"),
    "GVCF": ("IVAX", "REF"),
}
EXVATOOLS_KWW = {
    "VAX1": ["DVA_FIN"],
    "VAX2": ["DVA_INT"],
    "VAX3": ["DVA_INTrex"],
    "REF1": ["RDV_FIN"],
    "REF2": ["RDV_INT"],
    "FVA1": ["FVA_FIN"],
    "FVA2": ["FVA_INT"],
}
every_case = pytest.mark.parametrize("case", ORACLE_CASES)


def assert_matches(frame, peer, keys, subtotals):
    """Every column of the peer's file is one of our terms, a subtotal of them, or gross exports."""
    for column in peer.drop(keys).columns:
        terms = subtotals.get(column, [column])
        rows = frame if column in ("GEXP", "EXGR", "GIMP") else frame.filter(pl.col("term").is_in(terms))
        assert_same_figures(rows.group_by(keys).agg(pl.sum("value")), peer.select(*keys, value=column), keys)


@every_case
@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("decompr_kww", COUNTRY),
        ("decompr_wwz2kww_country", COUNTRY),
        ("decompr_wwz2kww_bilateral", BILATERAL),
        ("exvatools_kww_terms", SECTOR),
    ],
)
def test_kww_matches_the_peers(case, name, keys):
    peer = oracle(case, name).rename(PEER_COLUMNS, strict=False)
    assert_matches(decompose(oracle_table(case), "kww"), peer, keys, EXVATOOLS_KWW)


@every_case
@pytest.mark.parametrize(
    ("name", "keys", "options"),
    [
        ("decompr_bm_source_bilateral", BILATERAL, {}),
        ("decompr_bm_source_sector", SECTOR, {}),
        ("decompr_bm_source_country", COUNTRY, {}),
        ("exvatools_bm_src", BILATERAL, {}),
        ("exvatools_my", BILATERAL, {}),
        ("exvatools_bm_src_terms", BILATERAL, {"detail": True}),
        ("decompr_bm_sink_bilateral", BILATERAL, {"approach": "sink"}),
        ("decompr_bm_sink_sector", SECTOR, {"approach": "sink"}),
        ("exvatools_bm_snk", BILATERAL, {"approach": "sink"}),
        ("exvatools_bm_snk", BILATERAL, {"perspective": "sink"}),
        ("exvatools_bm_src_terms", BILATERAL, {"perspective": "source", "detail": True}),
        ("exvatools_bm_snk_terms", BILATERAL, {"approach": "sink", "detail": True}),
        ("decompr_bm_world_source", COUNTRY, {"perspective": "world"}),
        ("decompr_bm_world_sink", COUNTRY, {"perspective": "world", "approach": "sink"}),
        ("decompr_bm_self_bilateral", BILATERAL, {"perspective": "own_flow"}),
        ("decompr_bm_self_sector", SECTOR, {"perspective": "own_flow", "by_partner": False}),
    ],
)
def test_borin_mancini_matches_the_peers(case, name, keys, options):
    assert_matches(decompose(oracle_table(case), "borin_mancini", **options), oracle(case, name), keys, SUBTOTALS)


@every_case
def test_miroudot_ye_for_the_world_calls_all_foreign_content_double_counted(case):
    frame = decompose(oracle_table(case), "borin_mancini")
    subtotals = {**SUBTOTALS, "FVA": [], "FDC": ["FVA", "FDC"]}
    assert_matches(frame, oracle(case, "exvatools_my_world"), BILATERAL, subtotals)


@every_case
def test_the_importers_perspective_matches_decompr(case):
    frame = decompose(oracle_table(case), "borin_mancini", perspective="importer")
    keys = {"partner": "country", "Origin_Country": "partner"}
    assert_matches(frame, oracle(case, "decompr_bm_imports_country").rename(keys, strict=False), COUNTRY, {})
    assert_matches(frame, oracle(case, "decompr_bm_imports_bilateral").rename(keys), ["country", "partner"], {})


@every_case
def test_oecds_parts_of_exports_match_exvatools(case):
    peer = oracle(case, "exvatools_oecd_tiva").select(*BILATERAL, "EXGR", "^EXGR_(DVA|DDC|IDC|RIM|FVA)$")
    domestic = {"EXGR_DVA": ["EXGR_DDC", "EXGR_IDC", "EXGR_RIM"]}
    assert_matches(decompose(oracle_table(case), "tiva"), peer, BILATERAL, domestic)


@every_case
@pytest.mark.parametrize("post", ["exports", "output", "none"])
def test_leontief_matches_decompr(case, post):
    peer = oracle(case, f"decompr_leontief_{post}").rename({**PEER_COLUMNS, "FVAX": "value"}, strict=False)
    assert_same_figures(decompose(oracle_table(case), "leontief", post=post), peer, [*BILATERAL, "partner_industry"])


@every_case
def test_final_demand_matches_decompr_as_a_whole_and_by_product(case):
    names = {"Source_Country": "country", "Source_Industry": "industry", "Final_Demand": "value"}
    peer, table = oracle(case, "decompr_leontief_final_demand").rename(names), oracle_table(case)
    assert_same_figures(decompose(table, "leontief", post="final_demand"), peer, BILATERAL)

    by_product = decompose(table, "leontief", post="final_products")
    by_origin = by_product.group_by(country="partner", industry="partner_industry", partner="country")
    assert_same_figures(by_origin.agg(pl.sum("value")), peer, BILATERAL)
    bought = oracle(case, "input_final").group_by(country="to_country", industry="from_industry").agg(pl.sum("value"))
    assert_same_figures(by_product.group_by(SECTOR).agg(pl.sum("value")), bought, SECTOR)


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("wwz", {}),
        ("kww", {}),
        ("tiva", {}),
        *(("borin_mancini", {"perspective": name}) for name in ("exporter", "world", "own_flow", "importer")),
        ("borin_mancini", {"perspective": "own_flow", "by_partner": False}),
    ],
)
def test_frames_have_the_columns_of_the_facts(method, options):
    schema = decompose(random_table(0), method, **options).schema
    assert list(schema.items()) == [*((name, pl.String) for name in (*BILATERAL, "term")), ("value", pl.Float64)]


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("borin-mancini", {}, "Did you mean borin_mancini"),
        ("WWZ", {}, "Did you mean wwz"),
        (None, {}, "method cannot be None"),
        ("leontief", {"post": "final"}, "Did you mean final_demand"),
        ("leontief", {"pots": "output"}, "no option pots. Did you mean post"),
        ("kww", {"approach": "sink"}, "takes none"),
        ("borin_mancini", {"approach": "snk"}, "Did you mean sink"),
        ("borin_mancini", {"detail": "yes"}, "Choose from False, True"),
        ("borin_mancini", {"perspective": "importer", "approach": "sink"}, "'importer' has no option approach"),
    ],
)
def test_a_mistyped_choice_is_named_with_the_nearest(method, options, message):
    with pytest.raises(InputError, match=message):
        decompose(random_table(0), method, **options)


def test_what_is_not_a_sound_table_is_refused():
    table = random_table(0)
    negative = table.output.copy()
    negative[0] = -1
    for unsound, message in ((table.output * 1.2, "gap"), (negative, "negative")):
        with pytest.raises(InputError, match=message):
            decompose(replace(table, output=unsound), "kww")
    with pytest.raises(InputError, match="read_table"):
        decompose("table_2000.csv", "kww")


def test_it_needs_neither_dagster_nor_duckdb():
    script = "import sys, gvcw.decomposition; print({'dagster', 'duckdb', 'great_expectations'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
