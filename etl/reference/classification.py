"""The sectors and groups of one table's industries and countries."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from etl.settings import Settings

SECTORS = PRIMARY, MANUFACTURING, SERVICES = "PRIMARY", "MANUFACTURING", "SERVICES"


@dataclass(frozen=True)
class Classification:
    country_groups: Mapping[str, frozenset[str]] = field(default_factory=dict)  # all members, here or not
    industry_groups: Mapping[str, frozenset[str]] = field(default_factory=dict)  # the sectors, then the user's own
    mining: frozenset[str] = frozenset()
    trade_and_transport: frozenset[str] = frozenset()

    def sector(self, name: str) -> frozenset[str]:
        """The industries of a broad sector; none if the table's sectors are not known."""
        return self.industry_groups.get(name, frozenset())


def classify(
    dataset: str, year: int | None, countries: Sequence[str], industries: Sequence[str], settings: Settings
) -> Classification:
    return Classification({group: frozenset(members) for group, members in settings.groups.countries.items()})
