"""A synthetic population that is born, ages, moves and dies over NIDS's five waves."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import polars as pl

WAVE_YEARS = {1: 2008, 2: 2010, 3: 2012, 4: 2014, 5: 2017}
LANGUAGE_SHARES = (0.01, 0.16, 0.31, 0.09, 0.08, 0.096, 0.02, 0.015, 0.023, 0.16, 0.03, 0.006)
EDUCATION_CODES = (*range(26), 28, 31)
YEAR = 365.25


@dataclass(frozen=True)
class Population:
    """NIDS's own size and mix, unless changed."""

    households: int = 7300  # in wave 1
    older_men: float = 0.12  # the share of households that also have a man of 50 to 68
    language_shares: tuple[float, ...] = LANGUAGE_SHARES
    first_pid: int = 300_001


def waves(population: Population, rng: np.random.Generator) -> Iterator[tuple[int, pl.DataFrame, pl.DataFrame]]:
    """Each wave's number, people and homes. Those who died since the wave before are still listed."""
    homes = _homes(population, rng)
    people = _founders(population, homes, rng)
    next_pid = population.first_pid + people.height
    for wave, year in WAVE_YEARS.items():
        if wave > 1:
            people, homes = _move_out(people.filter(~pl.col("has_died")), homes, year, rng)
            newcomers = _newcomers(people, homes, year, next_pid, rng)
            next_pid += newcomers.height
            risk = 0.008 + 0.15 * (_ages(people, year) / 90) ** 5
            people = pl.concat([people.with_columns(has_died=rng.random(people.height) < risk), newcomers])
        yield wave, people, homes


def new_year(year: int) -> int:
    """Dates are days since 1970."""
    return int(np.datetime64(f"{year}-01-01").astype(int))


def _ages(people: pl.DataFrame, year: int) -> np.ndarray:
    return (new_year(year) - people["born"].to_numpy()) / YEAR


def _homes(population: Population, rng: np.random.Generator) -> pl.DataFrame:
    n = population.households
    clusters = min(400, max(n // 6, 1))
    cluster = rng.integers(clusters, size=n)
    shares = np.array(population.language_shares) / sum(population.language_shares)
    # Spread evenly rather than drawn, so that a small survey has every language too.
    local = rng.permutation(np.searchsorted(shares.cumsum(), (np.arange(clusters) + 0.5) / clusters))
    language = 1 + np.where(rng.random(n) < 0.85, local[cluster], rng.choice(len(shares), n, p=shares))
    return pl.DataFrame(
        {
            "home": np.arange(n),
            "cluster": 1001 + cluster,
            "district": 101 + cluster // 8,
            "language": language,
            "design_weight": rng.lognormal(7.2, 0.45, clusters)[cluster],
            "wealth": 0.35 * rng.normal(size=clusters)[cluster] + 0.65 * rng.normal(size=n),
            "appetite": rng.normal(size=n),
        }
    )


def _founders(population: Population, homes: pl.DataFrame, rng: np.random.Generator) -> pl.DataFrame:
    heads = np.arange(homes.height)
    others = np.repeat(heads, rng.poisson(2.75, homes.height))
    older_men = heads[rng.random(homes.height) < population.older_men]
    is_child = rng.random(len(others)) < 0.47
    ages = np.concatenate(
        [
            rng.triangular(20, 40, 88, len(heads)),
            np.where(is_child, rng.uniform(0, 15, len(others)), rng.triangular(15, 15, 62, len(others))),
            rng.uniform(50, 68, len(older_men)),
        ]
    )
    female = np.concatenate([np.full(len(heads), 0.68), np.where(is_child, 0.5, 0.56), np.zeros(len(older_men))])
    home = np.concatenate([heads, others, older_men])
    return _people(homes, home, new_year(2008) - ages * YEAR, female, True, population.first_pid, rng)


def _move_out(
    people: pl.DataFrame, homes: pl.DataFrame, year: int, rng: np.random.Generator
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Some young adults found homes of their own, a part of them in another district."""
    ages, home = _ages(people, year), people["home"].to_numpy().copy()
    leaves = (ages > 18) & (ages < 36) & (rng.random(people.height) < 0.09)
    n = int(leaves.sum())
    founded = homes[home[leaves]].with_columns(
        home=homes.height + np.arange(n),
        district=pl.when(pl.Series(rng.random(n) < 0.3)).then(101).otherwise("district"),
    )
    home[leaves] = founded["home"]
    return people.with_columns(home=home), pl.concat([homes, founded])


def _newcomers(
    people: pl.DataFrame, homes: pl.DataFrame, year: int, pid: int, rng: np.random.Generator
) -> pl.DataFrame:
    """Babies, who continue in the sample, and people who move in, who are only temporary members."""
    ages, home = _ages(people, year), people["home"].to_numpy()
    mothers = people["female"].to_numpy() & (ages > 17) & (ages < 44) & (rng.random(people.height) < 0.28)
    hosts = rng.random(people.height) < 0.095
    is_baby = np.repeat([True, False], [mothers.sum(), hosts.sum()])
    new_ages = np.where(is_baby, rng.uniform(0, 2, len(is_baby)), rng.triangular(0, 20, 70, len(is_baby)))
    joined = np.concatenate([home[mothers], home[hosts]])
    return _people(homes, joined, new_year(year) - new_ages * YEAR, 0.5, is_baby, pid, rng)


def _people(
    homes: pl.DataFrame,
    home: np.ndarray,
    born: np.ndarray,
    share_female: np.ndarray | float,
    is_continuing: np.ndarray | bool,
    first_pid: int,
    rng: np.random.Generator,
) -> pl.DataFrame:
    n = len(home)
    education = np.array([3.0 if code in (10, 11, 12, 25) else 1.0 if code < 13 else 0.25 for code in EDUCATION_CODES])
    return pl.DataFrame(
        {
            "pid": first_pid + np.arange(n),
            "home": home,
            "born": np.floor(born).astype(int),
            "female": rng.random(n) < share_female,
            "is_continuing": np.broadcast_to(is_continuing, n),
            "has_died": np.zeros(n, bool),
            "language": homes["language"].gather(home),
            "education": rng.choice(EDUCATION_CODES, n, p=education / education.sum()),
            "build": rng.normal(size=n),
            "skill": rng.normal(size=n),
        }
    )
