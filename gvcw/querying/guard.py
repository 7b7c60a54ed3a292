"""Lets through one statement that only reads.

A read-only connection protects the database, but not other files, and DuckDB's own switch for those would also stop
a join with the user's CSV. Nor is the statement's type enough: a SELECT may hold a COPY TO as a CTE, or call a table
function that writes a log. So the words are checked too, as DuckDB's tokenizer splits them.
"""

import re
from itertools import pairwise

import duckdb
from duckdb import DuckDBPyConnection, StatementType

from etl.errors import InputError

_QUERY_WORDS = {"select", "from", "with", "values", "table", "describe", "desc", "show", "summarize"}
_PIVOT_WORDS = {"pivot", "unpivot", "pivot_wider", "pivot_longer"}
_READING_FUNCTIONS = re.compile(
    r"(read|parquet|duckdb|pragma|test)_\w+|json_each|json_tree|generate_series|range|repeat|repeat_row|unnest|glob"
    r"|query_table|sniff_csv|summary|pg_timezone_names|icu_calendar_names"
)
_WAY_OUT = "To save a result use --output; to keep tables of your own, open the file in a DuckDB client."


def reading_statement(db: DuckDBPyConnection, sql: str) -> str:
    """`sql` without its semicolons, so that it can stand in a subquery."""
    statements = db.extract_statements(sql)
    if not statements:
        raise InputError("There is no SQL to run, only blanks or comments.")
    if len(statements) > 1:
        raise InputError(f"gvcw query runs one read-only statement, and this is {len(statements)}. Give one at a time.")
    tokens = [(kind, text) for kind, text in _tokens(sql) if text.strip() != ";"]
    words = [text.strip().lower() for kind, text in tokens if kind != duckdb.token_type.comment]
    opening = next((word for word in words if word not in ("(", "explain", "analyze", "analyse")), "")
    # A PIVOT that must first look up its columns counts as several statements.
    reading_types = (StatementType.SELECT, StatementType.EXPLAIN, StatementType.MULTI)
    if opening not in _QUERY_WORDS | _PIVOT_WORDS:
        raise _refusal(opening.upper())
    if statements[0].type not in reading_types:
        raise _refusal(statements[0].type.name)
    for before, bracket, word in zip(words, words[1:], words[2:], strict=False):
        if before in ("as", "materialized") and (bracket, word) == ("(", "copy"):
            raise _refusal("COPY")
    called = {name.strip('"') for name, after in pairwise(words) if after == "("}
    table_functions = db.execute("select function_name from duckdb_functions() where function_type = 'table'")
    for (name,) in table_functions.fetchall():
        if name in called and not _READING_FUNCTIONS.fullmatch(name):
            raise _refusal(f"{name}()")
    return "".join(text for _, text in tokens)


def _tokens(sql: str) -> list[tuple[duckdb.token_type, str]]:
    """Each token's kind, and its text with the blanks that follow."""
    encoded = sql.encode()  # the tokenizer counts bytes
    tokens = duckdb.tokenize(sql)
    ends = [start for start, _ in tokens[1:]] + [len(encoded)]
    return [(kind, encoded[start:end].decode()) for (start, kind), end in zip(tokens, ends, strict=True)]


def _refusal(what: str) -> InputError:
    return InputError(f"gvcw query is read-only, and does not run {what}. {_WAY_OUT}")
