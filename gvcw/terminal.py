"""Results go to stdout; progress and messages, to stderr."""

import sys
from collections.abc import Iterable


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def spans(years: Iterable[int | None]) -> str:
    """'1995-1997, 2000'."""
    held = {year for year in years if year is not None}
    firsts = sorted(year for year in held if year - 1 not in held)
    lasts = sorted(year for year in held if year + 1 not in held)
    return ", ".join(
        str(first) if first == last else f"{first}-{last}" for first, last in zip(firsts, lasts, strict=True)
    )
