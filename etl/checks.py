"""The result of one check on the data: a row of `meta_check`."""

from dataclasses import dataclass
from typing import Literal

Outcome = Literal["passed", "warning", "failed"]


@dataclass(frozen=True)
class CheckResult:
    """A failure keeps its data out of the warehouse; a warning does not."""

    suite: str
    name: str
    outcome: Outcome
    examined: int = 0
    unexpected: int = 0
    message: str = ""
