"""The sectors and groups of one table's industries and countries."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from etl.reference.datasets import DatasetInfo, describe
from etl.reference.groups import country_groups
from etl.reference.industries import MANUFACTURING, PRIMARY, SECTORS, SERVICES, find_industry
from etl.settings import Dataset, Sectors, Settings

__all__ = ["MANUFACTURING", "PRIMARY", "SECTORS", "SERVICES", "Classification", "classify"]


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
    info = describe(dataset, settings)
    groups = country_groups(year, settings)
    if info.one_economy and info.one_economy in countries:
        groups = _around_one_economy(groups, info.one_economy)
    sectors, here = _sectors(info, industries, settings), frozenset(industries)
    industry_groups = {
        PRIMARY: sectors.primary + sectors.mining,
        MANUFACTURING: sectors.manufacturing,
        SERVICES: sectors.services + sectors.trade_and_transport,
        **settings.groups.industries,
    }
    return Classification(
        groups,
        {group: here.intersection(codes) for group, codes in industry_groups.items() if not here.isdisjoint(codes)},
        here.intersection(sectors.mining),
        here.intersection(sectors.trade_and_transport),
    )


def _sectors(info: DatasetInfo, codes: Sequence[str], settings: Settings) -> Sectors:
    if info.classification is None:
        return settings.datasets.get(info.source_dataset or info.dataset, Dataset()).sectors
    known = {code: industry for code in codes if (industry := find_industry(info.classification, code))}
    return Sectors(
        **{sector.lower(): tuple(code for code in known if known[code].sector == sector) for sector in SECTORS},
        mining=tuple(code for code in known if known[code].is_mining),
        trade_and_transport=tuple(code for code in known if known[code].is_trade_or_transport),
    )


def _around_one_economy(groups: Mapping[str, frozenset[str]], economy: str) -> dict[str, frozenset[str]]:
    """The groups that can still be formed once `economy` is one country: those that hold all of it, or none."""
    merged = groups[economy]
    return {
        group: members - merged | {economy} if members > merged else members
        for group, members in groups.items()
        if members > merged or members.isdisjoint(merged)
    }
