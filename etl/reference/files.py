"""The data files of this package."""

import csv
from pathlib import Path

FOLDER = Path(__file__).parent / "data"


def records(name: str) -> list[dict[str, str]]:
    with (FOLDER / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
