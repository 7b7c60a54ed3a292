import duckdb
import pytest

from etl.synthetic.tiva_files import write_explorer
from tests.support import gvcw


@pytest.mark.slow
def test_good_files_are_published_beside_a_refused_one(tmp_path):
    (raw := tmp_path / "raw").mkdir()
    cell = ("EXGR", "DEU", "C26", "W", "USD", 2020)
    write_explorer(raw / "a.csv", [(*cell, 1.5), ("EXGR", "FRA", "C26", "W", "USD", 2020, 2.5)])
    write_explorer(raw / "b.csv", [(*cell, 3.5), (*cell, 3.5)])
    write_explorer(raw / "c.csv", [(*cell, 4.5), (*cell, 5.5)])
    (raw / "d.csv").write_text("Country Name,Country Code,Indicator Name,Indicator Code,2020\nChile,CHL,A,A.B,7.5\n")
    assert "c.csv: EXGR in USD has two different figures" in gvcw(tmp_path, "build", status=1).stderr
    with duckdb.connect(tmp_path / "gvc.duckdb", read_only=True) as db:
        assert db.sql("select country, value from fact_tiva order by 1").fetchall() == [("DEU", 3.5), ("FRA", 2.5)]
        assert db.sql("from fact_country_series").fetchall() == [("wdi", 2020, "CHL", "A.B", 7.5)]
        assert db.sql("select count(*) from dim_country_group where group_code = 'EU15'").fetchall() == [(15,)]
    assert "differ from those of raw/b.csv" in gvcw(tmp_path, "status", status=None).stdout
