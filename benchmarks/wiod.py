"""The 17 WIOD years, by the command: from raw files and an empty home to a queryable warehouse."""

from pathlib import Path

from benchmarks.harness import Figure, floor
from benchmarks.homes import wiod_build


def measure(scratch: Path) -> list[Figure]:
    return [Figure("The 17 WIOD years, from nothing", wiod_build(scratch).seconds / floor(), 50, "floors")]
