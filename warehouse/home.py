"""Where things lie under a home. Imports next to nothing: every command starts here."""

import os
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Home:
    path: Path

    @classmethod
    def locate(cls, given: str | os.PathLike[str] | None = None) -> "Home":
        """The given folder, else GVCW_HOME, else ./data."""
        return cls(Path(given or os.environ.get("GVCW_HOME") or "data").expanduser().resolve())

    @property
    def raw(self) -> Path:
        return self.path / "raw"

    @property
    def settings_file(self) -> Path:
        return self.path / "gvcw.toml"

    @property
    def warehouse(self) -> Path:
        return self.path / "gvc.duckdb"

    @property
    def microdata(self) -> Path:
        return self.path / "nids.duckdb"

    @property
    def lake(self) -> Path:
        return self.path / "lake"

    @property
    def private(self) -> Path:
        """Staged microdata, for the owner alone."""
        return self.lake / ".private"

    @property
    def dagster(self) -> Path:
        return self.path / "dagster"

    @property
    def scratch(self) -> Path:
        """Unpacked archives and the draft warehouse. Whoever takes the lock empties it."""
        return self.path / ".scratch"

    @property
    def lock_file(self) -> Path:
        return self.path / ".lock"

    def shown(self, file: str | Path) -> str:
        """A file's name in records: relative if it lies under the home, so that a home can be moved."""
        path = Path(file)
        return path.relative_to(self.path).as_posix() if path.is_relative_to(self.path) else str(path)
