"""What a synthetic population answers in one wave, with known effects planted in the answers."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from etl.methods import growth
from etl.synthetic.nids_population import WAVE_YEARS, YEAR, new_year

PRICES = {1: 1.0, 2: 71.1 / 65.1, 3: 78.4 / 65.1, 4: 88.7 / 65.1, 5: 103.2 / 65.1}
PENSION = 1000  # rand of 2008 a month
# By language code, roughly as in table 2.4 of Quast (2016).
COMPUTER_RATES = np.array([0, 0.03, 0.02, 0.02, 0.03, 0.04, 0.035, 0.05, 0.02, 0.02, 0.11, 0.31, 0.1])
INTERNET_RATES = np.array([0, 0.005, 0.003, 0.004, 0.004, 0.01, 0.007, 0.007, 0.002, 0.002, 0.043, 0.1, 0.02])


@dataclass(frozen=True)
class Effects:
    """What the two events do. The default is nothing at all."""

    pension: bool = False  # men of 60 to 64 draw it from wave 2, and it is spent like any income
    food: float = 0  # rand of 2008 on top of that, in the homes of such men
    nonfood: float = 0
    waz: float = 0  # on the children of those homes
    haz: float = 0
    internet: float = 0  # on the probability, from wave 3, for speakers of Setswana
    computer: float = 0
    venda_fault: bool = False  # half of Tshivenda's homes report internet spending in wave 2


def answers(
    wave: int, people: pl.DataFrame, homes: pl.DataFrame, effects: Effects, rng: np.random.Generator
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The people and the inhabited homes, each with true answers, and with whether it gave them."""
    homes = homes.with_columns(
        visited=new_year(WAVE_YEARS[wave]) + rng.integers(30, 330, homes.height),
        responds=rng.random(homes.height) >= (0.12 if wave > 1 else 0),
    )
    people = people.join(homes.select("home", "visited", "responds"), on="home", maintain_order="left").with_columns(
        age=((pl.col("visited") - pl.col("born")) / YEAR).floor().cast(pl.Int64)
    )
    alive, age = ~pl.col("has_died"), pl.col("age")
    people = people.with_columns(
        draws_pension=alive
        & (age >= pl.when(pl.col("female") | (effects.pension and wave > 1)).then(60).otherwise(65)),
        is_treated=(alive & ~pl.col("female") & age.is_between(60, 64) & (wave > 1)).any().over("home"),
    )
    members = people.group_by("home").agg(
        pl.col("is_treated").first(), residents=alive.sum(), pensions=pl.col("draws_pension").sum()
    )
    homes = _household_answers(wave, homes.join(members, on="home").sort("home"), effects, rng)
    return _measured(_personal_answers(wave, people, effects, rng), effects, rng), homes


def _household_answers(wave: int, homes: pl.DataFrame, effects: Effects, rng: np.random.Generator) -> pl.DataFrame:
    n, prices = homes.height, PRICES[wave]
    wealth, appetite, residents, pensions, treated, language = (
        homes[name].to_numpy() for name in ("wealth", "appetite", "residents", "pensions", "is_treated", "language")
    )
    income = np.exp(7.5 + 0.04 * wave + wealth + rng.normal(0, 0.45, n)) + PENSION * pensions
    food = 0.034 * income + 40 * residents + np.exp(6.2 + 0.3 * appetite + rng.normal(0, 0.3, n))
    nonfood = 0.23 * income + np.exp(5.5 + 0.4 * appetite + rng.normal(0, 0.7, n))
    rate = INTERNET_RATES[language] + effects.internet * (language == 6) * (wave >= 3)
    online = rng.random(n) < np.where(effects.venda_fault & (wave == 2) & (language == 8), 0.54, rate)
    return homes.with_columns(
        income=(prices * income).round(2),
        food=(prices * (food + effects.food * treated)).round().clip(0),
        nonfood=(prices * (nonfood + effects.nonfood * treated)).round(2).clip(0),
        # Some amounts are R1 or R2, which a careless reader takes for yes and no.
        internet=online * rng.choice([1, 2, 20, 50, 150, 400], n),
        weight=homes["design_weight"] * rng.lognormal(0, 0.15, n),
    )


def _personal_answers(wave: int, people: pl.DataFrame, effects: Effects, rng: np.random.Generator) -> pl.DataFrame:
    n, language, skill = people.height, people["language"].to_numpy(), people["skill"].to_numpy()

    def literacy(ease: float) -> np.ndarray:
        return 1 + np.digitize(rng.normal(0, 0.5, n) - skill - ease, [0, 0.7, 1.3])

    rate = COMPUTER_RATES[language] + 0.004 * wave + effects.computer * (language == 6) * (wave >= 3)
    has_answers = people["responds"] & ~people["has_died"] & pl.Series(rng.random(n) > 0.06)
    return people.with_columns(
        responds=has_answers,
        by_proxy=(people["age"] >= 15) & pl.Series(rng.random(n) < 0.06),
        said_language=np.where(rng.random(n) < 0.01, rng.integers(1, 13, n), language),
        said_female=people["female"] ^ pl.Series(rng.random(n) < 0.002),
        said_education=np.where(rng.random(n) < 0.1, rng.integers(7, 13, n), people["education"]),
        computer=rng.random(n) < rate,
        cell_phone=rng.random(n) < 0.55 + 0.06 * wave,
        employment=np.where(skill + rng.normal(size=n) > 0.4, 3, rng.integers(0, 3, n)),
        edlitrden=literacy(-0.1),
        edlitwrten=literacy(-0.2),
        edlitrdhm=literacy(0.15),
        edlitwrthm=literacy(0.1),
    )


def _measured(people: pl.DataFrame, effects: Effects, rng: np.random.Generator) -> pl.DataFrame:
    """Heights and weights from drawn z-scores, and the scores that NIDS would derive, knowing the day of birth."""
    n = people.height
    female, build, treated = (people[name].to_numpy() for name in ("female", "build", "is_treated"))
    days = (people["visited"] - people["born"]).to_numpy().astype(float)
    haz = -1.05 - 0.15 * (days < 4 * YEAR) + 0.2 * female + build + rng.normal(0, 0.8, n) + effects.haz * treated
    waz = -0.35 + 0.1 * female + build + rng.normal(0, 0.7, n) + effects.waz * treated
    grown = days.clip(max=19 * YEAR)
    height = growth.measurement(haz, growth.lms_for_age("lfa", female, grown))
    by_bmi = _weight(waz, growth.lms_for_age("bmifa", female, grown)) * (height / 100) ** 2
    weight = np.where(days < 10 * YEAR, _weight(waz, growth.lms_for_age("wfa", female, days)), by_bmi)
    height, weight = height.round(1), weight.round(1)
    scores = growth.z_scores(female, days, height, weight)
    return people.with_columns(height=height, weight=weight, **scores).with_columns(
        pl.when(pl.col(name).is_between(*limits)).then(name) for name, limits in growth.PLAUSIBLE.items()
    )


def _weight(z: np.ndarray, lms: np.ndarray) -> np.ndarray:
    """The inverse of the restricted score."""
    edge = z.clip(-3, 3)
    at_edge = growth.measurement(edge, lms)
    return at_edge + (z - edge) * np.abs(at_edge - growth.measurement(2 * np.sign(z), lms))
