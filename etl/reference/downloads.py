"""The sources that `gvcw download` knows."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass

from etl.reference.files import FOLDER
from etl.settings import Settings


@dataclass(frozen=True)
class Source:
    title: str
    page: str  # where a person finds the files
    addresses: Sequence[str] = ()
    reason: str = ""  # why a program cannot fetch them


def download_sources(settings: Settings) -> dict[str, Source]:
    """Each source by name, with the addresses of the settings in place of the built-in ones."""
    declared = tomllib.loads((FOLDER / "downloads.toml").read_text(encoding="utf-8"))
    for name in declared.keys() & settings.download.keys():
        declared[name]["addresses"] = settings.download[name]
    return {name: Source(**fields) for name, fields in declared.items()}
