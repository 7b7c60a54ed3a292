"""The views that decode integer keys must answer as plain tables would."""

from itertools import combinations

import polars as pl
import pytest

from warehouse.catalogue import CATALOGUE
from warehouse.catalogue.model import Storage


@pytest.mark.parametrize("fact", ["fact_gross_trade", "fact_leontief", "fact_indicator"])
def test_two_reads_of_one_fact_are_kept_apart(oracle_db, fact):
    assert CATALOGUE[fact].storage is Storage.KEYED
    plain = oracle_db.sql(f"from {fact}").pl()
    texts = [column.name for column in CATALOGUE[fact].columns if column.type == "VARCHAR"]
    for pair in combinations(texts, 2):
        sums = [f"select {column} as code, count(*) as len, sum(value) from {fact} group by 1" for column in pair]
        actual = oracle_db.sql(" union all ".join(sums)).pl().select("code", "len")
        expected = pl.concat(plain.group_by(code=column).len() for column in pair)
        assert sorted(actual.rows()) == sorted(expected.rows()), pair


def test_no_nan_or_infinity_reaches_the_warehouse(oracle_db):
    for table in CATALOGUE.values():
        for column in (column.name for column in table.columns if column.type == "DOUBLE"):
            assert not oracle_db.sql(f'from {table.name} where not isfinite("{column}")').fetchall()
    assert not oracle_db.sql("from fact_indicator where value is null").fetchall()
