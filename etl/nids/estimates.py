"""Fitting the studies' models, without publishing a coefficient that rests on a few people."""

from dataclasses import replace

import polars as pl

from etl.errors import listing
from etl.estimation import Fit, Model, fit, hausman
from etl.estimation.design import complete_rows
from etl.nids.disclosure import SMALLEST_CELL
from etl.nids.models import TIMES, Analysis, analyses
from etl.nids.samples import Sample


def estimate_all(samples: dict[Sample, pl.DataFrame]) -> list[Fit]:
    return [estimate(analysis, samples[analysis.sample]) for analysis in analyses()]


def estimate(analysis: Analysis, sample: pl.DataFrame) -> Fit:
    model, rows = analysis.model, rows_of(analysis, sample)
    complete = complete_rows(model, rows)
    if obstacle := _obstacle(model, complete):
        return Fit(model, obstacle)
    fitted = fit(model, rows)
    if analysis.hausman:
        fitted = fitted.with_test(hausman(fitted, fit(replace(model, estimator="random"), rows)))
    waves = listing(complete["wave"].unique().sort())
    return _without(fitted.with_note(f"Waves {waves}."), _thin_terms(model, complete))


def rows_of(analysis: Analysis, sample: pl.DataFrame) -> pl.DataFrame:
    products = {name: pl.all_horizontal(name.split(TIMES)) for name in analysis.model.regressors if TIMES in name}
    return (
        sample.lazy()
        .filter(pl.col("wave").is_in(analysis.waves), *analysis.conditions)
        .with_columns(event=pl.col("wave") >= analysis.event_wave, **analysis.columns)
        .with_columns(**products)
        .collect()
    )


def _obstacle(model: Model, rows: pl.DataFrame) -> str | None:
    """A difference in differences needs enough of the treated and of the others, both before and after."""
    if rows.is_empty():
        return "no row has all of its variables"
    if rows["event"].n_unique() < 2:
        return "it needs a wave from before the event and one from after it"
    if model.estimator == "within":
        rows = rows.filter(pl.col("pid").is_duplicated())
    factors = model.regressors[0].split(TIMES)
    sizes = _sizes(rows.lazy(), factors).collect()
    if (sizes["size"] >= SMALLEST_CELL).sum() < 2 ** len(factors):
        return f"one of the groups that it compares has fewer than {SMALLEST_CELL} people or households"
    return None


def _thin_terms(model: Model, rows: pl.DataFrame) -> set[str]:
    """The dummies and interactions that set a few people apart from the rest."""
    binary = [name for name in model.regressors if rows.schema[name] == pl.Boolean]
    queries = [_sizes(rows.lazy(), name.split(TIMES)) for name in (*binary, *model.dummies)]
    thin: set[str] = set()
    for name, sizes in zip((*binary, *model.dummies), pl.collect_all(queries), strict=True):
        small = sizes.filter(pl.col("size") < SMALLEST_CELL)
        if small.is_empty():
            continue
        if name in binary:
            thin |= {name, *name.split(TIMES)} - {"event"}
        else:  # every level is measured against the lowest
            levels = sizes if sizes[name].min() in small[name] else small
            thin |= {f"{name}={level}" for level in levels[name]}
    return thin


def _sizes(rows: pl.LazyFrame, factors: list[str]) -> pl.LazyFrame:
    return rows.group_by(factors).agg(size=pl.min_horizontal(pl.col("pid").n_unique(), pl.col("hhid").n_unique()))


def _without(fitted: Fit, terms: set[str]) -> Fit:
    withheld = [term for term in fitted.coefficients if term in terms]
    if not withheld:
        return fitted
    shown = [term not in terms for term in fitted.coefficients]
    return replace(
        fitted,
        coefficients={term: value for term, value in fitted.coefficients.items() if term not in terms},
        covariance=fitted.covariance[shown][:, shown],
    ).with_note(f"Withheld, as resting on fewer than {SMALLEST_CELL} people or households: {', '.join(withheld)}.")
