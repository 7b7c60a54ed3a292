"""Regions in a dataset where a group is one economy, on the synthetic 5 x 4 table."""

import pytest

from tests.homes import put_table, rows, run

SETTINGS = """
[groups]
as_one_economy = ["AB"]
countries = { AB = ["AAA", "BBB"], AROUND = ["AAA", "BBB", "CCC"], ACROSS = ["BBB", "CCC"] }

[chains]
regions = ["AB", "AROUND", "ACROSS"]

[datasets.mine.sectors]
manufacturing = ["S1", "S2"]
"""


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    home = tmp_path_factory.mktemp("one_economy")
    put_table(home, 2000)
    (home / "gvcw.toml").write_text(SETTINGS)
    run(home, "build")
    return home


def test_a_region_round_the_economy_holds_its_chains(home):
    chains = "ipf_chains('mine_ab', region := 'AROUND')"
    assert rows(home, f"select distinct country from {chains} order by all") == [("AB",), ("CCC",)]
    [(published,)] = rows(
        home,
        """select value from fact_indicator
        where dataset = 'mine_ab' and term = 'ipf' and country = 'AROUND' and industry = 'MANUFACTURING'""",
    )
    assert rows(home, f"select sum(ipf * final_output) / sum(final_output) from {chains}") == [
        (pytest.approx(published),)
    ]


def test_only_regions_that_can_be_formed_have_models(home):
    assert rows(home, "from ipf_chains('mine_ab', region := 'ACROSS')") == []
    models = "select distinct specification from dim_model where dataset = ? and model like 'ipf%' order by all"
    assert rows(home, models, "mine_ab") == [("AROUND",)]
    assert rows(home, models, "mine") == [("AB",), ("ACROSS",), ("AROUND",)]


def test_the_other_regions_say_why_they_have_no_parts(home):
    notes = dict(rows(home, "select check_name, message from meta_check where check_name like 'the region %'"))
    assert len(notes) == 2
    assert "it is a single economy" in notes["the region AB is in the table"]
    assert "some of its members are inside AB" in notes["the region ACROSS is in the table"]
