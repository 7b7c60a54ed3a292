import csv
from decimal import Decimal

import openpyxl
import pyarrow.parquet as pq
import pyreadstat
import pytest
from openpyxl.utils.escape import unescape

from warehouse.quoting import literal

LABELS = [
    "=1+1",
    "<script>",
    "+cmd|x",
    "@SUM(1)",
    "{=1}",
    "<r>&</r>",
    "_x0041_",
    "007",
    'a,"b"\nc/d',
    "中国 é ",
    "it's",
]
AWKWARD = f'select unnest([{", ".join(map(literal, LABELS))}]) as "=label"'
NUMBERS = """
select * from (values (1, 9007199254740993, 0.1::double + 0.2, 1.25, true), (null, null, null, null, null))
    as t (small, big, share, price, flag)
"""


def read_csv(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


def read_xlsx(path):
    rows = openpyxl.load_workbook(path).active.values
    # Excel undoes the format's _xHHHH_ escapes; openpyxl leaves that to us.
    return [[unescape(value) if isinstance(value, str) else value for value in row] for row in rows]


def read_parquet(path):
    table = pq.read_table(path)
    return [table.column_names, *(list(row.values()) for row in table.to_pylist())]


def read_dta(path):
    frame, _ = pyreadstat.read_dta(path)
    return [list(frame.columns), *frame.astype(object).where(frame.notna(), None).values.tolist()]


READERS = {"csv": read_csv, "xlsx": read_xlsx, "parquet": read_parquet, "dta": read_dta}


@pytest.fixture
def exported(query, tmp_path):
    def exported(sql, suffix):
        path = tmp_path / f"it's out.{suffix}"
        notes = query(sql, "--output", path).err
        return READERS[suffix](path), notes

    return exported


@pytest.mark.parametrize("suffix", READERS)
def test_text_comes_back_as_written(exported, suffix):
    rows, notes = exported(AWKWARD, suffix)
    assert [label for (label,) in rows[1:]] == LABELS
    assert ("formula" in notes) == (suffix == "csv")


def test_no_cell_of_a_workbook_is_a_formula(query):
    query(AWKWARD, "--output", "out.xlsx")
    assert {cell.data_type for (cell,) in openpyxl.load_workbook("out.xlsx").active.rows} == {"s"}


@pytest.mark.parametrize(
    ("suffix", "rows"),
    [
        ("csv", [["1", "9007199254740993", "0.30000000000000004", "1.25", "true"], [""] * 5]),
        ("parquet", [[1, 9007199254740993, 0.1 + 0.2, Decimal("1.25"), True], [None] * 5]),
        ("xlsx", [[1, "9007199254740993", 0.1 + 0.2, 1.25, True]]),
        ("dta", [[1, "9007199254740993", 0.1 + 0.2, 1.25, 1], [None, "", None, None, None]]),
    ],
)
def test_numbers_keep_every_digit(exported, suffix, rows):
    actual, notes = exported(NUMBERS, suffix)
    assert actual == [["small", "big", "share", "price", "flag"], *rows]
    assert ("as text" in notes) == (suffix in ("xlsx", "dta"))


@pytest.mark.parametrize("suffix", READERS)
def test_an_empty_result_keeps_its_columns(exported, suffix):
    assert exported("select year, country, value from fact_wwz where false", suffix)[0] == [
        ["year", "country", "value"]
    ]


def test_csv_tells_null_from_empty_text(query):
    assert query("select null as a, '' as b, -1 as \"c,d\"", "--format", "csv").out == 'a,b,"c,d"\n,"",-1\n'


def test_parquet_keeps_sums_of_integers_exact(exported):
    sql = f"select sum(9007199254740993) as a, {10**30 + 1}::hugeint as b, {2**127 - 1}::hugeint as c"
    assert exported(sql, "parquet")[0][1] == [9007199254740993, 10**30 + 1, str(2**127 - 1)]


def test_stata_gets_valid_names_and_keeps_the_old_ones_as_labels(query):
    long = "n" * 40
    columns = ["sum(value)", "sum_value", "2009", "if", f"{long}1", f"{long}2", "größe"]
    notes = query(
        f"select {', '.join(f'1 as {chr(34)}{name}{chr(34)}' for name in columns)}", "--output", "out.dta"
    ).err
    _, about = pyreadstat.read_dta("out.dta")
    assert about.column_names == ["sum_value_2", "sum_value", "v_2009", "v_if", "n" * 32, "n" * 30 + "_2", "größe"]
    assert [label or name for name, label in about.column_names_to_labels.items()] == columns
    assert notes.count("Stata does not allow") == 5


def test_stata_keeps_long_text_and_integers_among_its_missing_codes(exported):
    rows, _ = exported("select repeat('é', 1500) as note, 2147483647 as n, null::varchar as nothing", "dta")
    assert rows[1] == ["é" * 1500, 2147483647, ""]


@pytest.mark.parametrize(
    ("sql", "name", "cause"),
    [
        ("from range(1048576)", "old.xlsx", "1,048,576 rows"),
        ("select repeat('x', 32768) as note", "old.xlsx", "32,767"),
        ("select 'inf'::double as share", "old.dta", "infinite"),
        ("select 'a' || chr(0) || 'b' as note", "old.dta", "NUL"),
        ("select if(range < 300000, '1', 'x')::integer from range(400000)", "old.csv", "Could not convert"),
        ("select if(range < 300000, '1', 'x')::integer from range(400000)", "old.parquet", "Could not convert"),
        ("select 1", "old.txt", ".parquet"),
    ],
)
def test_a_failed_export_leaves_the_old_file(query, files, tmp_path, sql, name, cause):
    (tmp_path / name).write_text("old")
    before = files()
    assert cause in query(sql, "--output", name, status=1).err
    assert files() == before


@pytest.mark.parametrize(
    "name",
    [
        "it's home/gvc.duckdb",
        "it's home/nids.duckdb",
        "it's home/raw/table.csv",
        "it's home/raw/new.csv",
        "it's home/lake/part.parquet",
        "read_in_place.csv",
        "link.csv",
    ],
)
def test_the_warehouse_and_raw_files_are_never_overwritten(query, files, home, tmp_path, name):
    (tmp_path / "link.csv").symlink_to(home / "gvc.duckdb")
    before = files()
    assert name in query("select 1", "--output", name, status=1).err
    assert files() == before


def test_format_and_output_must_agree(query):
    assert "--format" in query("select 1", "--format", "json", "--output", "out.csv", status=1).err
