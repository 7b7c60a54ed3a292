"""The report's files. Each starts with a hash of the rest, which tells them from a user's own and from edited ones."""

import hashlib
from pathlib import Path

from etl.errors import InputError
from warehouse.files import replacing

_COMMENTS = {".html": "<!-- {} -->\n", ".js": "// {}\n"}


class ReportFolder:
    def __init__(self, path: Path) -> None:
        self.index = path / "index.html"
        self._scripts = path / "gvcw-data"
        self._in_use: set[Path] = set()
        for folder in (self._scripts, *self._scripts.parents):
            if folder.exists() and not folder.is_dir():
                raise InputError(f"{folder} is a file, and the report needs a folder. Choose another --output.")
        _refuse_if_foreign(self.index)

    def add_script(self, text: str) -> str:
        """Its address from index.html. It is named by its content, so no label ever reaches a file's name."""
        path = self._scripts / f"{_digest(text.encode())}.js"
        _write(path, text)
        self._in_use.add(path)
        return path.relative_to(self.index.parent).as_posix()

    def finish(self, page: str) -> Path:
        """An earlier report stays whole until here."""
        _write(self.index, page)
        for path in set(self._scripts.glob("*.js")) - self._in_use:
            if _is_ours(path) and path.stem == _digest(path.read_bytes().partition(b"\n")[2]):
                path.unlink()
        return self.index


def _write(path: Path, text: str) -> None:
    _refuse_if_foreign(path)
    body = text.encode()
    with replacing(path) as temporary:
        temporary.write_bytes(_stamp(path, body) + body)


def _refuse_if_foreign(path: Path) -> None:
    if (path.exists() or path.is_symlink()) and not _is_ours(path):
        raise InputError(
            f"{path} was not written by `gvcw report`, or has been edited since, so it is left as it is. Move it away, "
            "or choose another --output."
        )


def _is_ours(path: Path) -> bool:
    if path.is_symlink() or not path.is_file():
        return False
    first_line, newline, body = path.read_bytes().partition(b"\n")
    return first_line + newline == _stamp(path, body)


def _stamp(path: Path, body: bytes) -> bytes:
    return _COMMENTS[path.suffix].format(f"gvcw report {_digest(body)}").encode()


def _digest(body: bytes) -> str:
    return hashlib.sha256(body).hexdigest()[:20]
