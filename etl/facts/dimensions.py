"""The rows that a load gives the dimension tables, and its notes on groups and sectors."""

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from functools import lru_cache

import polars as pl

from etl.checks import CheckResult
from etl.errors import listing
from etl.reference.classification import classify
from etl.reference.countries import country_names
from etl.reference.datasets import describe
from etl.reference.groups import Group, all_groups
from etl.reference.industries import SECTOR_NAMES, SECTORS, classifications, find_industry
from etl.settings import Dataset, Settings

Frames = dict[str, pl.DataFrame]


def dimensions(
    dataset: str, year: int | None, countries: Sequence[str], industries: Sequence[str], settings: Settings
) -> Frames:
    """A frame for each dimension table. None depends on `year`: dim_country_group holds every year's members."""
    names = {code: group.name for code, group in all_groups(settings).items() if code in settings.groups.as_one_economy}
    names |= country_names()
    rows = [(country, names.get(country, country)) for country in countries]
    return {
        "dim_country": _frame(rows, country=str, country_name=str),
        **_common_frames(dataset, tuple(industries), settings.model_dump_json()),
    }


def group_notes(
    dataset: str, year: int | None, countries: Sequence[str], settings: Settings, industries: Sequence[str] = ()
) -> list[CheckResult]:
    """Warnings for a world table: groups that it holds only in part, and industries that have no sector."""
    notes = [_partial_groups(dataset, year, countries, settings), _missing_sectors(dataset, industries, settings)]
    return [note for note in notes if note]


def _partial_groups(dataset: str, year: int | None, countries: Sequence[str], settings: Settings) -> CheckResult | None:
    """Regions and income groups are partial in every table, so they are named only if the settings ask for them."""
    kinds = {code: group.kind for code, group in all_groups(settings).items()}
    asked = {*settings.groups.countries, *settings.groups.as_one_economy, *settings.chains.regions}
    groups = classify(dataset, year, countries, (), settings).country_groups
    here = [code for code, members in groups.items() if not members.isdisjoint(countries)]
    shown = [code for code in here if code in asked or kinds[code] == "bloc"]
    gaps = [
        f"{code} lacks {listing(sorted(missing))}"
        for code in sorted(shown, key=lambda code: code not in asked)
        if (missing := groups[code].difference(countries))
    ]
    if not gaps:
        return None
    message = f"A group stands for those of its members that the table has: {'; '.join(gaps)}. See group_coverage."
    return CheckResult("groups", "groups_are_complete", "warning", len(shown), len(gaps), message)


def _missing_sectors(dataset: str, industries: Sequence[str], settings: Settings) -> CheckResult | None:
    """Without `industries`, only a table that has no sectors at all can be told."""
    info = describe(dataset, settings)
    name = info.source_dataset or dataset
    if info.classification:
        return None
    own = settings.datasets.get(name, Dataset()).sectors
    placed = {code for codes in own.model_dump().values() for code in codes}
    missing = [code for code in industries if code not in placed]
    if placed and not missing:
        return None
    key = name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else json.dumps(name, ensure_ascii=False)
    message = (
        f"{f'No sector is known for {listing(missing)}' if placed else 'The industries have no sectors'}, so figures "
        f"by sector leave them out. List them under [datasets.{key}.sectors] in gvcw.toml."
    )
    return CheckResult("groups", "industries_have_sectors", "warning", len(industries), len(missing), message)


def membership_rows(groups: Iterable[Group], file_vintage: str | None = None) -> pl.DataFrame:
    rows = [
        (group.code, group.name, group.kind, spell.country, spell.first_year, spell.last_year, file_vintage)
        for group in groups
        for spell in group.memberships
    ]
    return _frame(
        rows, group_code=str, group_name=str, kind=str, country=str, first_year=int, last_year=int, file_vintage=str
    )


@lru_cache(maxsize=32)
def _common_frames(dataset: str, industries: tuple[str, ...], settings_json: str) -> Frames:
    """What hundreds of national tables have in common. The settings come as text, which can be hashed."""
    settings = Settings.model_validate_json(settings_json)
    info, classes = describe(dataset, settings), classify(dataset, None, (), industries, settings)
    sector_of = {code: sector for sector in SECTORS for code in classes.sector(sector)}
    order = list(classifications().get(info.classification or "", ()))
    industry_rows = []
    for place, code in enumerate(industries):
        known = find_industry(info.classification, code)
        isic = (known.isic_revision, known.isic_divisions or None) if known else (None, None)
        flags = code in classes.mining, code in classes.trade_and_transport
        position = (order.index(known.code) if known else len(order) + place) + 1
        industry_rows.append((code, known.name if known else code, sector_of.get(code), *isic, *flags, position))
    group_rows = [
        (group, SECTOR_NAMES.get(group, group), "sector" if group in SECTORS else "own", code)
        for group, members in classes.industry_groups.items()
        for code in industries
        if code in members
    ]
    return {
        "dim_dataset": pl.DataFrame([asdict(info)])
        .drop("dataset", "classification")
        .with_columns(pl.exclude("is_synthetic").cast(pl.String)),
        "dim_industry": _frame(
            industry_rows,
            industry=str,
            industry_name=str,
            sector=str,
            isic_revision=int,
            isic_divisions=str,
            is_mining=bool,
            is_trade_or_transport=bool,
            position=int,
        ),
        "dim_industry_group": _frame(group_rows, group_code=str, group_name=str, kind=str, industry=str),
        "dim_country_group": membership_rows(all_groups(settings).values()),
    }


def _frame(rows: Sequence[tuple], **columns: type) -> pl.DataFrame:
    return pl.DataFrame(rows, schema=columns, orient="row")
