"""The size of the report."""

import sys
from pathlib import Path

from benchmarks.harness import Figure
from benchmarks.homes import cost_of, wiod_home


def measure(scratch: Path) -> list[Figure]:
    folder = scratch / "report"
    cost_of(sys.executable, "-m", "gvcw", "report", "--home", wiod_home(scratch), "--output", folder)
    size = sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())
    return [Figure("The report of the 17 WIOD years", size / 1e6, 25, "MB")]
