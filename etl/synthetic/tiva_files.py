"""Synthetic files in the layouts of OECD's TiVA downloads, for tests and benchmarks."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

_LABELS = {
    "MEASURE": "Measure",
    "REF_AREA": "Reference area",
    "ACTIVITY": "Economic activity",
    "COUNTERPART_AREA": "Counterpart area",
    "UNIT_MEASURE": "Unit of measure",
    "FREQ": "Frequency of observation",
    "TIME_PERIOD": "Time period",
    "OBS_VALUE": "Observation value",
    "UNIT_MULT": "Unit multiplier",
}
# Measure, country, industry, partner, unit, year and figure, all as OECD writes them.
Cell = tuple[str, str, str, str, str, int, float]


def write_explorer(path: Path, cells: Sequence[Cell], labelled_edition: int | None = None) -> Path:
    """The Data Explorer's plain file or, given an edition for its title, the labelled one."""
    flow = "OECD.STI.PIE:DSD_TIVA_MAINLV@DF_MAINLV(1.1)"
    figures = _frame(cells).with_columns(FREQ=pl.lit("A")).select(*_LABELS)
    columns = {"DATAFLOW": pl.lit(flow), **{code: pl.col(code) for code in _LABELS}}
    if labelled_edition:
        title = f"Synthetic, as Trade in Value Added (TiVA) {labelled_edition} edition"
        start = {"STRUCTURE": "DATAFLOW", "STRUCTURE_ID": flow, "STRUCTURE_NAME": title, "ACTION": "I"}
        columns = {name: pl.lit(text) for name, text in start.items()}
        for code, label in _LABELS.items():
            columns |= {code: pl.col(code), label: pl.lit("Synthetic, a label")}
    figures.select(**columns).write_csv(path)
    return path


def write_oecd_stat(path: Path, cells: Sequence[Cell]) -> Path:
    """The retired OECD.Stat's export."""
    pairs = {
        ("VAR", "Indicator"): "MEASURE",
        ("COU", "Country"): "REF_AREA",
        ("PAR", "Partner"): "COUNTERPART_AREA",
        ("IND", "Industry"): "ACTIVITY",
        ("TIME", "Time"): "TIME_PERIOD",
        ("Unit Code", "Unit"): "UNIT_MEASURE",
        ("PowerCode Code", "PowerCode"): "UNIT_MULT",
    }
    columns: dict[str, pl.Expr] = {}
    for (code, label), source in pairs.items():
        columns |= {code: pl.col(source), label: pl.lit("Synthetic")}
    _frame(cells).select(**columns, Value="OBS_VALUE", Flags=None).write_csv(path, include_bom=True)
    return path


def write_origins(path: Path, areas: Sequence[str], activities: Sequence[str], year: int) -> Path:
    """A bulk file of value added in final demand. Each figure is an eighth of its row's number, from 0."""
    rows = pl.LazyFrame({"DATAFLOW": "OECD.STI.PIE:DSD_TIVA_FDVA@DF_FDVA(1.1)", "MEASURE": "FDVA", "TIME_PERIOD": year})
    for side in ("VALUE_ADDED_SOURCE", "FINAL_DEMAND"):
        for name, codes in ((f"{side}_AREA", areas), (f"{side}_ACTIVITY", activities)):
            rows = rows.join(pl.LazyFrame({name: codes}), how="cross", maintain_order="left_right")
    rows.with_row_index("OBS_VALUE").select(
        pl.exclude("OBS_VALUE"), pl.col("OBS_VALUE") / 8, UNIT_MEASURE=pl.lit("USD"), UNIT_MULT=6, FREQ=pl.lit("A")
    ).sink_csv(path)
    return path


def _frame(cells: Sequence[Cell]) -> pl.DataFrame:
    names = [name for name in _LABELS if name not in ("FREQ", "UNIT_MULT")]
    frame = pl.DataFrame(cells, schema=names, orient="row")
    return frame.with_columns(UNIT_MULT=pl.when(UNIT_MEASURE="USD").then(6).otherwise(0))
