"""What an asset shows in the UI: columns, row counts, a preview and the results of its checks."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import dagster as dg
import polars as pl

from etl.checks import CheckResult
from warehouse.catalogue import CATALOGUE

CHECK_NAME = "expectations"
PREVIEW_ROWS = 5
CHECKS_SHOWN = 30


def columns_of(table: str) -> dict[str, Any]:
    columns = [dg.TableColumn(column.name, column.type, column.description) for column in CATALOGUE[table].columns]
    return {"dagster/table_name": table, "dagster/column_schema": dg.TableSchema(columns)}


def rows_of(count: int, first_rows: pl.DataFrame) -> dict[str, Any]:
    return {"dagster/row_count": count, "preview": as_table(first_rows.head(PREVIEW_ROWS).to_dicts())}


def as_table(rows: Sequence[dict[str, Any]]) -> dg.MetadataValue:
    """A table and not Markdown, so that a user's labels stay text."""
    if not rows:
        return dg.MetadataValue.text("none")
    plain = [
        {name: value if isinstance(value, int | float) else str(value) for name, value in row.items()} for row in rows
    ]
    schema = dg.TableSchema([dg.TableColumn(name) for name in rows[0]])
    return dg.MetadataValue.table([dg.TableRecord(row) for row in plain], schema)


def verdict(results: Sequence[CheckResult], refusals: Sequence[str]) -> dg.AssetCheckResult:
    counts = Counter(result.outcome for result in results)
    worst_first = sorted(results, key=lambda result: ("failed", "warning", "passed").index(result.outcome))
    return dg.AssetCheckResult(
        check_name=CHECK_NAME,
        passed=not refusals,
        description=refusals[0] if refusals else f"{counts['passed']} passed, {counts['warning']} with a warning.",
        metadata={"results": as_table([vars(result) for result in worst_first[:CHECKS_SHOWN]])},
    )
