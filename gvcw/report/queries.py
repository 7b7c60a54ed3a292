"""Running a figure's query for every choice that the reader could make.

The page shows the query with the choices filled in. To store all of its answers in one run, each condition
`column = $choice` or `column in ($one, $other)` is lifted out, and the page applies it to the result's column of that
name. So a query must keep those columns, and group or partition by them. Any other `$choice`, such as a macro's
argument, takes one run for each of its options.
"""

import re
from collections.abc import Mapping, Sequence
from itertools import product

import polars as pl
from duckdb import DuckDBPyConnection

from warehouse.quoting import literal

_PLACEHOLDER = re.compile(r"\$(\w+)")
_CONDITION = re.compile(r"(?:\w+\.)?(\w+) (= \$(?!dataset\b)\w+|in \(\$\w+, \$\w+\))")


def filled(sql: str, chosen: Mapping[str, object]) -> str:
    def value(match: re.Match[str]) -> str:
        choice = chosen[match[1]]
        return str(choice) if isinstance(choice, int) else literal(choice)

    return _PLACEHOLDER.sub(value, sql)


def filters(sql: str) -> dict[str, list[str]]:
    """For each column of the stored answers, the choices one of which it must equal."""
    lifted = {column: _PLACEHOLDER.findall(choices) for column, choices in _CONDITION.findall(sql)}
    return lifted | {name: [name] for name in _arguments(sql)}


def answers(db: DuckDBPyConnection, sql: str, dataset: str, options: Mapping[str, Sequence[object]]) -> pl.DataFrame:
    """The rows for all choices within one dataset."""
    general, names = _CONDITION.sub("true", sql), _arguments(sql)
    frames = []
    for values in product(*(options[name] for name in names)):
        chosen = dict(zip(names, values, strict=True))
        frame = db.sql(filled(general, {"dataset": dataset, **chosen})).pl()
        frames.append(frame.with_columns(pl.lit(value).alias(name) for name, value in chosen.items()))
    return pl.concat(frames) if frames else pl.DataFrame()


def _arguments(sql: str) -> list[str]:
    return sorted(set(_PLACEHOLDER.findall(_CONDITION.sub("true", sql))) - {"dataset"})
