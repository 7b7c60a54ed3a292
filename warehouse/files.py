"""Files that are written whole or not at all, and short names for things."""

import hashlib
import re
import uuid
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

Record = TypeVar("Record")
_adapter: Callable[[Any], TypeAdapter[Any]] = cache(TypeAdapter)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary path that becomes `path` if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f"{path.name}.{uuid.uuid4().hex[:8]}.tmp")
    try:
        yield temporary
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def write_record(path: Path, record: object) -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(_adapter(type(record)).dump_json(record))


def read_record(path: Path, kind: type[Record]) -> Record | None:
    """None if the file is missing or damaged: what it recorded is then worked out again."""
    try:
        return _adapter(kind).validate_json(path.read_bytes())
    except (FileNotFoundError, NotADirectoryError, ValidationError):
        return None


def checksum(path: Path) -> int:
    """CRC-32: it guards against damage, at several times the speed of a cryptographic hash."""
    crc = 0
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            crc = zlib.crc32(block, crc)
    return crc


def digest(*things: object) -> str:
    """A short hash of values whose `repr` is stable."""
    return hashlib.sha256(repr(things).encode()).hexdigest()[:16]


def safe_name(text: str) -> str:
    """A name fit for any file system and for a Dagster partition. Different texts give different names."""
    if re.fullmatch(r"[a-z0-9][a-z0-9_-]{0,59}|[A-Z]{3}", text):
        return text
    readable = re.sub(r"[^a-z0-9]+", "_", text.lower()).strip("_")
    return f"{readable[-40:]}.{digest(text)[:8]}".lstrip(".")
