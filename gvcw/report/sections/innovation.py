"""The models of knowledge spillovers."""

import altair as alt

from gvcw.report import style
from gvcw.report.model import Figure, Section

REGRESSORS = {
    "lag_log_rd_stock": "Own R&D stock",
    "lag_log_gdp_per_head": "GDP per head",
    "lag_log_fvs": "Foreign value added in exports",
    "lag_log_inttech": "Partners' R&D in exports",
}
SAMPLES = {"all": "All countries", "high_income": "High income", "other": "The others"}


def _model(channel: str, title: str, tables: str, samples: int) -> Figure:
    plot = style.coefficients(
        alt.Y("regressor:N", title=None, sort=list(REGRESSORS.values())),
        "Elasticity",
        style.colours("sample", list(SAMPLES.values())[:samples]),
        yOffset=alt.YOffset("sample:N").scale(paddingOuter=1),
    )
    return Figure(
        f"innovation_{channel}",
        title,
        "Elasticity of patents per head, with 95% intervals",
        f"""
        select specification, term, estimate, std_error, p_value, interval_low, interval_high
        from fact_estimate
        where dataset = $dataset and model = 'innovation_{channel}' and term like 'lag_log%'
        """,
        plot.transform_calculate(
            regressor=f"{REGRESSORS}[datum.term]", sample=f"{SAMPLES}[datum.specification]"
        ).properties(height=style.HEIGHT),
        note="Country and year effects, lagged regressors and Driscoll-Kraay errors, with series from the World Bank.",
        after=f"Felice and Tajoli (2016), {tables}",
    )


MODELS = Figure(
    "innovation_models",
    "The models",
    "Observations are countries' years; R squared is the within fit",
    """
    select model, specification, observations, entities as countries, r_squared, note
    from dim_model
    where dataset = $dataset and model like 'innovation%'
    order by model, specification
    """,
    "table",
    is_wide=True,
)

SECTION = Section(
    "innovation",
    "Innovation",
    "Do countries patent more when their exports carry the value added of partners that do much research?",
    "world tables of several years from 1998 to 2010, and the World Bank's series of patents, R&D spending, GDP and "
    "population, which `gvcw download wdi` fetches",
    "select dataset from dim_model where model like 'innovation%' and is_estimated",
    (
        _model("inttech", "Through partners' research", "tables 1 and 2", samples=3),
        _model("fvs", "Through foreign value added as such", "table 1", samples=1),
        MODELS,
    ),
)
