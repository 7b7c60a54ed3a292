"""The look of the charts, and the shapes that several sections draw."""

from collections.abc import Mapping, Sequence
from typing import Any, cast

import altair as alt

BLUE, ORANGE, TEAL, PURPLE, RED, GOLD = "#2b6a9e", "#dd8238", "#3c9a8b", "#8468ac", "#c2504a", "#d3ad3b"
LIGHT_BLUE, GREY, INK, MUTED, HAIRLINE = "#93bcdc", "#a9b1ba", "#1e2935", "#5c6875", "#e8ebee"
PALETTE = [BLUE, ORANGE, TEAL, PURPLE, RED, GOLD, LIGHT_BLUE, "#8c6a52", "#e3a3bd", "#8fbf6f", GREY]
HEIGHT = 260
MONEY = ",.5~r"
_ROWS = alt.NamedData("rows")

THEME = {
    "font": "-apple-system, 'Segoe UI', Roboto, 'Liberation Sans', Arial, sans-serif",
    "background": "white",
    "padding": 2,
    "view": {"stroke": None},
    "mark": {"color": BLUE},
    "range": {"category": PALETTE},
    "axis": {
        "labelColor": MUTED,
        "labelFontSize": 12,
        "labelPadding": 6,
        "labelLimit": 230,
        "titleColor": MUTED,
        "titleFontSize": 12,
        "titleFontWeight": "normal",
        "titlePadding": 10,
        "domain": False,
        "ticks": False,
        "gridColor": HAIRLINE,
    },
    "axisQuantitative": {"tickCount": 6},
    "axisYDiscrete": {"labelColor": INK},
    "legend": {
        "orient": "top",
        "offset": 14,
        "columnPadding": 14,
        "symbolType": "circle",
        "symbolOpacity": 1,
        "labelColor": INK,
        "labelFontSize": 12,
        "labelLimit": 260,
        "titleColor": MUTED,
        "titleFontSize": 12,
        "titleFontWeight": "normal",
    },
    "header": {"labelFontSize": 13, "labelFontWeight": 600, "labelColor": INK, "labelLimit": 400, "title": None},
    "facet": {"spacing": 28},
    "scale": {"barBandPaddingInner": 0.3},
}


def chart() -> alt.Chart:
    """The page supplies `rows`, and adds `<column>_name` for each column of countries or industries."""
    return alt.Chart(_ROWS)


def layered(*layers: alt.Chart | alt.LayerChart, **properties: Any) -> alt.LayerChart:
    return cast(alt.LayerChart, alt.layer(*layers, **properties))


def folded(base: alt.Chart, series: Mapping[str, str]) -> alt.Chart:
    """Columns as rows of `series` (the label), `rank` (its place) and `amount`."""
    return base.transform_fold(list(series), as_=["column", "amount"]).transform_calculate(
        rank=f"indexof({list(series)}, datum.column)", series=f"{list(series.values())}[datum.rank]"
    )


def colours(field: str, labels: Sequence[str], palette: Sequence[str] = PALETTE) -> alt.Color:
    colour = alt.Color(f"{field}:N", title=None).scale(domain=list(labels), range=list(palette[: len(labels)]))
    return colour if len(labels) > 1 else colour.legend(None)


def tip(field: str, title: str, number_format: str = "") -> alt.Tooltip:
    if number_format:
        return alt.Tooltip(f"{field}:Q", title=title, format=number_format)
    return alt.Tooltip(f"{field}:N", title=title)


def ranked(field: str, by: str, order: Any = "descending") -> alt.Y:
    return alt.Y(f"{field}:N", title=None, sort=alt.EncodingSortField(by, op="max", order=order))


def years(field: str = "year") -> alt.X:
    return (
        alt.X(f"{field}:Q", title=None)
        .scale(zero=False, nice=False, padding=14)
        .axis(format="d", tickMinStep=1, grid=False)
    )


def zero_line(channel: str) -> alt.Chart:
    return chart().transform_aggregate(rows="count()").mark_rule(color=MUTED).encode(**{channel: alt.datum(0)})


def trend(series: Mapping[str, str], title: str, number_format: str, from_zero: bool = True) -> alt.Chart:
    """A line over the years for each of some columns."""
    return (
        folded(chart(), series)
        .mark_line(point=alt.OverlayMarkDef(size=28), strokeWidth=2)
        .encode(
            years(),
            alt.Y("amount:Q", title=title)
            .scale(zero=from_zero)
            .axis(format=_for_axis(number_format) if from_zero else number_format),
            colours("series", list(series.values())),
            tooltip=[tip("year", "Year"), tip("series", "Series"), tip("amount", title, number_format)],
        )
        .properties(height=HEIGHT)
    )


def stacked_bars(label: str, series: Mapping[str, str], by: str, palette: Sequence[str] = PALETTE) -> alt.Chart:
    """A bar of money for each row, made of some of its columns."""
    return (
        folded(chart(), series)
        .mark_bar()
        .encode(
            alt.X("amount:Q", title="$money").axis(tickCount=4),
            ranked(label, by),
            colours("series", list(series.values()), palette),
            alt.Order("rank:Q"),
            tooltip=[tip(label, "Name"), tip("series", "Part"), tip("amount", "$money", MONEY)],
        )
        .properties(height=alt.Step(26))
    )


def dumbbells(rows: alt.Chart, y: alt.Y, colour: alt.Color, title: str, number_format: str) -> alt.LayerChart:
    """For each label, the `amount` of two `series` as dots on a line."""
    x = alt.X("amount:Q", title=title).scale(padding=8, nice=False).axis(format=_for_axis(number_format), tickCount=5)
    line = rows.mark_line(color="#ccd2d9", strokeWidth=3).encode(x, y, detail=y.shorthand)
    dots = rows.mark_circle(size=95, opacity=1).encode(
        x,
        y,
        colour,
        tooltip=[alt.Tooltip(y.shorthand, title="Name"), tip("series", "Series"), tip("amount", title, number_format)],
    )
    return layered(line, dots).properties(height=alt.Step(24))


def two_years() -> alt.Color:
    return alt.Color("series:O", title=None).scale(range=[LIGHT_BLUE, BLUE])


def coefficients(y: alt.Y, title: str, colour: alt.Color | None = None, **channels: Any) -> alt.LayerChart:
    """Rows of fact_estimate as dots, with their confidence intervals."""
    rows = chart().encode(y, *([colour] if colour else []), **channels)
    interval = rows.mark_rule(strokeWidth=2).encode(alt.X("interval_low:Q", title=title), x2="interval_high:Q")
    dots = rows.mark_circle(size=70, opacity=1).encode(
        x="estimate:Q",
        tooltip=[
            tip("estimate", "Estimate", ".4~r"),
            tip("std_error", "Standard error", ".3~r"),
            tip("p_value", "p", ".3f"),
        ],
    )
    return layered(zero_line("x"), interval, dots)


def _for_axis(number_format: str) -> str:
    return "~%" if number_format.endswith("%") else ",~r"
