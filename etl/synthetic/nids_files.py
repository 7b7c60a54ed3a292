"""A wave's synthetic answers in NIDS's layout: its files, column names, codes and gaps."""

import numpy as np
import polars as pl

MISSING_CODES = (-9, -8, -5, -3)
MISSING_SHARE = 0.01


def wave_files(
    wave: int, people: pl.DataFrame, homes: pl.DataFrame, rng: np.random.Generator
) -> dict[str, pl.DataFrame]:
    """By kind. Both frames have `hhid`."""
    is_adult, by_proxy = pl.col("age") >= 15, pl.col("by_proxy")
    people = people.with_columns(pl.col("born", "visited").cast(pl.Date))
    files = {
        "Adult": _adult(wave, people.filter(is_adult & ~by_proxy), rng),
        "Child": _questionnaire("c", wave, people.filter(~is_adult), {}, rng),
        "Proxy": people.filter(by_proxy).select("hhid", "pid", p_outcome=1, p_gen=_sex("said_female")),
        "HHQuestionnaire": _household(wave, homes, rng),
        "HouseholdRoster": people.select("hhid", "pid", r_pres=_yes(~pl.col("has_died")), r_csm=_yes("is_continuing")),
        "hhderived": _household_derived(wave, homes),
        "indderived": _person_derived(wave, people, rng),
        "Admin": people.select("hhid", "pid"),
    }
    return {
        kind: rows.rename(lambda name: name if name == "pid" else f"w{wave}_{name}") for kind, rows in files.items()
    }


def link_file(people: list[pl.DataFrame], homes: pl.DataFrame) -> pl.DataFrame:
    """Everyone listed in the waves so far."""
    listed = pl.concat(rows.with_columns(wave=wave) for wave, rows in enumerate(people, start=1))
    outcome = pl.when("has_died").then(8).when("responds").then(1).otherwise(2)
    by_wave = {
        f"w{wave}_{name}": value.filter(pl.col("wave") == wave).first()
        for wave in range(1, len(people) + 1)
        for name, value in (("hhid", pl.col("hhid")), ("ind_outcome", outcome))
    }
    return (
        listed.join(homes.select("home", "cluster"), on="home")
        .group_by("pid")
        .agg(
            pl.col("cluster").first(),
            csm=_yes("is_continuing").first(),
            wave_died=pl.col("wave").filter("has_died").first(),
            **by_wave,
        )
        .sort("pid")
    )


def _adult(wave: int, adults: pl.DataFrame, rng: np.random.Generator) -> pl.DataFrame:
    is_asked_english = (pl.col("said_language") != 11) | (wave < 3)
    questions = {
        "lng": pl.col("said_language"),
        "owncom": _yes("computer"),
        "owncel": _yes("cell_phone"),
        **{item: pl.col(item) for item in ("edlitrdhm", "edlitwrthm")},
        **{item: pl.when(is_asked_english).then(item) for item in ("edlitrden", "edlitwrten")},
    }
    return _questionnaire("a", wave, adults, questions, rng)


def _questionnaire(
    prefix: str, wave: int, people: pl.DataFrame, questions: dict[str, pl.Expr], rng: np.random.Generator
) -> pl.DataFrame:
    """Those who did not respond keep their row, with nothing in it."""
    n, visited = people.height, pl.col("visited").dt
    codes = (*MISSING_CODES, -2) if wave == 2 else MISSING_CODES
    answers = {
        "intrv_d": visited.day(),
        "intrv_m": visited.month(),
        "intrv_y": visited.year(),
        "dob_m": _sometimes(pl.col("born").dt.month(), (99, 88, 33), n, rng),
        "dob_y": _sometimes(pl.col("born").dt.year(), (9999, 8888, 5555, 3333), n, rng),
        "gen": _sex("said_female"),
        **{name: _sometimes(answer, codes, n, rng) for name, answer in questions.items()},
    }
    for measure in ("height", "weight"):
        slip, third = rng.integers(-1, 2, n) / 10, pl.Series(rng.random(n) < (0.08 if wave == 1 else 0.008))
        answers[f"{measure}_1"] = _sometimes((pl.col(measure) + slip).round(1), codes, n, rng)
        # A third reading follows a second one that was far off.
        answers[f"{measure}_2"] = (pl.col(measure) - slip + 3 * third.cast(pl.Int32)).round(1)
        answers[f"{measure}_3"] = pl.when(third).then(measure)
    return people.select(
        "hhid",
        "pid",
        _yes("responds").alias(f"{prefix}_outcome"),
        *(pl.when("responds").then(answer).alias(f"{prefix}_{name}") for name, answer in answers.items()),
    )


def _household(wave: int, homes: pl.DataFrame, rng: np.random.Generator) -> pl.DataFrame:
    paid = pl.col("internet") > 0
    questions = {"h_nfnet": _yes(paid), "h_nfnetspn": pl.when(paid).then("internet")}
    if wave == 2:
        questions = {"h_nfnetspn": pl.col("internet")}
    answers = {name: _sometimes(answer, MISSING_CODES, homes.height, rng) for name, answer in questions.items()}
    return homes.select("hhid", h_outcome=_yes("responds"), **_if_responding(answers))


def _household_derived(wave: int, homes: pl.DataFrame) -> pl.DataFrame:
    derived = {
        "hhincome": pl.col("income"),
        "expf": pl.col("food"),
        "expnf": pl.col("nonfood"),
        "expenditure": pl.col("food") + pl.col("nonfood"),
        "hhsizer": pl.col("residents"),
        "wgt": pl.col("weight"),
        "dwgt": pl.col("design_weight"),
        "dc2001": pl.col("district"),
        "prov2011": 1 + pl.col("district") % 9,
        "geo2011": 1 + pl.col("cluster") % 3,
    }
    return homes.select("hhid", *(["cluster"] if wave == 1 else []), **_if_responding(derived))


def _person_derived(wave: int, people: pl.DataFrame, rng: np.random.Generator) -> pl.DataFrame:
    n, age = people.height, pl.col("age")
    answered = {
        "empl_stat": pl.when(age >= 15).then(_sometimes(pl.col("employment"), (-8,), n, rng)),
        "spen": pl.when("draws_pension").then(940 + 90 * wave),
        **({"pweight": pl.lit(rng.lognormal(7.3, 0.5, n))} if wave > 1 else {}),
        **{score: pl.col(score) for score in ("zhfa", "zwfa", "zwfh", "zbmi")},
    }
    return people.select(
        "hhid",
        "pid",
        best_age_yrs=_sometimes(age, (-9, -3), n, rng, share=0.003),
        best_gen=_sex("female"),
        best_race=pl.col("language").replace_strict({10: 2, 11: 4}, default=1),
        best_dob_m=pl.col("born").dt.month(),
        best_dob_y=pl.col("born").dt.year(),
        best_edu=_sometimes(
            pl.when(age < 6).then(25).when(age < 15).then(age - 6).otherwise("said_education"), MISSING_CODES, n, rng
        ),
        **_if_responding(answered),
    )


def _sometimes(
    answer: pl.Expr, codes: tuple[int, ...], n: int, rng: np.random.Generator, share: float = MISSING_SHARE
) -> pl.Expr:
    """The answer, but now and then one of the codes in its place."""
    return pl.when(pl.Series(rng.random(n) < share)).then(pl.Series(rng.choice(codes, n))).otherwise(answer)


def _if_responding(answers: dict[str, pl.Expr]) -> dict[str, pl.Expr]:
    return {name: pl.when("responds").then(answer) for name, answer in answers.items()}


def _yes(condition: pl.Expr | str) -> pl.Expr:
    return pl.when(condition).then(1).otherwise(2)


def _sex(is_female: str) -> pl.Expr:
    return 1 + pl.col(is_female).cast(pl.Int32)
