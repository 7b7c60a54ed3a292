"""Groups of countries. Regions and income groups are the World Bank's (CC BY 4.0)."""

from dataclasses import dataclass
from functools import cache

from etl.reference.files import records
from etl.settings import Settings

INCOME_GROUPS = ("HIC", "UMC", "LMC", "LIC")
LAST_INCOME_YEAR = 2023  # later years keep its groups


@dataclass(frozen=True)
class Membership:
    """A country's years in a group. A year that is None leaves that end open."""

    country: str
    first_year: int | None = None
    last_year: int | None = None

    def holds_in(self, year: int | None) -> bool:
        if self.first_year is None:
            return True
        return year is not None and self.first_year <= year <= (self.last_year or year)


@dataclass(frozen=True)
class Group:
    code: str
    name: str
    kind: str  # bloc, region, income or own
    memberships: tuple[Membership, ...]

    def members(self, year: int | None) -> frozenset[str]:
        return frozenset(membership.country for membership in self.memberships if membership.holds_in(year))


@cache
def built_in_groups() -> dict[str, Group]:
    spells: dict[str, list[Membership]] = {}
    for row in records("income_groups.csv"):
        last_year = int(row["last_year"]) if row["last_year"] else None
        spells.setdefault(row["group"], []).append(Membership(row["country"], int(row["first_year"]), last_year))
    groups = {}
    for row in records("groups.csv"):
        memberships = spells.get(row["group"]) or map(Membership, row["members"].split())
        groups[row["group"]] = Group(row["group"], row["name"], row["kind"], tuple(memberships))
    return groups


def all_groups(settings: Settings) -> dict[str, Group]:
    """The built-in groups, then the user's own."""
    own = {
        code: Group(code, code, "own", tuple(map(Membership, dict.fromkeys(members))))
        for code, members in settings.groups.countries.items()
    }
    return built_in_groups() | own


def country_groups(year: int | None, settings: Settings) -> dict[str, frozenset[str]]:
    """The members of every group in a year. Without a year, income groups have none."""
    return {code: group.members(year) for code, group in all_groups(settings).items()}
