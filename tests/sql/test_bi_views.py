"""The wide views, against the peers' figures and the additive facts."""

import polars as pl
import pytest

from tests.support import assert_same_figures, oracle

CASE = "synth5x4"


def long(db, view, keys, column):
    return db.sql(f"select {', '.join(keys)}, {column} as value from {view} where dataset = '{CASE}'").pl().drop_nulls()


@pytest.mark.parametrize(
    ("column", "file", "peer_column"),
    [
        ("output", "input_totals", "output"),
        ("value_added", "input_totals", "value_added"),
        ("gross_exports", "decompr_wwz", "texp"),
        ("intermediate_exports", "decompr_wwz", "texpint"),
        ("final_exports", "decompr_wwz", "texpfd"),
        ("domestic_content", "decompr_bm_source_sector", "DC"),
        ("foreign_content", "gvc_indicators", "i2e"),
        ("value_added_reexported", "gvc_indicators", "e2r"),
        ("value_added_exports", "gvc_indicators", "ffddva"),
        ("value_added_imports", "gvc_indicators", "dfdfva"),
        ("gvc_trade_share * gross_exports", "decompr_bm_source_sector", "GVC"),
    ],
)
@pytest.mark.parametrize(
    ("view", "keys"), [("bi_country_year", ["country"]), ("bi_country_industry_year", ["country", "industry"])]
)
def test_money_is_the_peers(oracle_db, view, keys, column, file, peer_column):
    expected = oracle(CASE, file).group_by(keys).agg(value=pl.col(peer_column).sum())
    assert_same_figures(long(oracle_db, view, keys, column), expected, keys)


@pytest.mark.parametrize(
    ("column", "file", "country", "partner", "peer_column"),
    [
        ("gross_exports", "decompr_wwz", "country", "partner", "texp"),
        ("gross_imports", "decompr_wwz", "partner", "country", "texp"),
        ("value_added_exports", "decompr_leontief_final_demand", "Source_Country", "partner", "Final_Demand"),
        ("value_added_imports", "decompr_leontief_final_demand", "partner", "Source_Country", "Final_Demand"),
        ("partner_content", "decompr_leontief_exports", "Using_Country", "Source_Country", "FVAX"),
        ("value_added_reexported", "decompr_leontief_exports", "Source_Country", "Using_Country", "FVAX"),
    ],
)
def test_bilateral_money_is_the_peers(oracle_db, column, file, country, partner, peer_column):
    keys = ["country", "partner"]
    flows = oracle(CASE, file).select(country=country, partner=partner, value=peer_column)
    expected = flows.filter(pl.col("country") != pl.col("partner")).group_by(keys).sum()
    assert_same_figures(long(oracle_db, "bi_bilateral", keys, column), expected, keys)


@pytest.mark.parametrize(
    ("view", "rows"), [("bi_country_year", 11), ("bi_country_industry_year", 11 * 35), ("bi_bilateral", 11 * 10)]
)
def test_each_single_code_stands_once_and_no_column_is_empty(demo_db, view, rows):
    frame = demo_db.sql(f"from {view} where dataset = 'demo_wiod2013' and year = 2008").pl()
    assert frame.height == rows
    assert [column.name for column in frame if column.null_count() == rows] == []


def test_the_income_group_is_that_of_the_year(demo_db):
    labels = demo_db.sql(
        """
        select year, country_name, is_synthetic, income_group from bi_country_year
        where dataset = 'demo_wiod2013' and country = 'IND' and year in (2006, 2007) order by year
        """
    ).fetchall()
    assert labels == [(2006, "India", True, "Low income"), (2007, "India", True, "Lower middle income")]
