"""The papers' printed figures beside the warehouse's own."""

import altair as alt

from gvcw.report import style
from gvcw.report.model import Choice, Figure, Section
from gvcw.report.style import chart, tip

PLACE = Choice(
    "printed_in",
    "Printed in",
    """
    select paper || ', ' || place from published_figure group by paper, place
    order by paper, place like 'table%' desc, regexp_extract_all(place, '[0-9]+')::integer[]
    """,
    preferred=("Los, Timmer and de Vries (2013), table 4",),
)
NEEDS = (
    "It needs real data: WIOD's 2013 release, OECD's national or inter-country tables, the World Bank's series, or "
    "NIDS. Synthetic data is never compared with a paper."
)


def _scatter() -> alt.FacetChart:
    rows = chart().transform_calculate(
        about="join([datum.country, datum.industry, datum.partner, datum.years, datum.subject, datum.term], ' ')"
    )
    x = alt.X("printed:Q", title="Printed").scale(zero=False, padding=10).axis(tickCount=4)
    y = alt.Y("computed:Q", title="Computed").scale(zero=False, padding=10).axis(tickCount=4)
    equal = chart().mark_line(color=style.GREY, strokeDash=[4, 4], strokeWidth=1).encode(x, y="printed:Q")
    dots = rows.mark_circle(size=45, opacity=0.7).encode(
        x, y, tooltip=[tip("about", "Of"), tip("printed", "Printed", ",.5~r"), tip("computed", "Computed", ",.5~r")]
    )
    return (
        style.layered(dots, equal, height=260)
        .facet(alt.Facet("measure:N", title=None), columns=3)
        .resolve_scale(x="independent", y="independent")
    )


SCATTER = Figure(
    "printed_and_computed",
    "$printed_in",
    "In each measure's own unit. On the dashed line the two are equal",
    """
    select *
    from (select paper || ', ' || place as printed_in, * exclude (paper, place) from replication)
    where printed_in = $printed_in and computed is not null
    """,
    _scatter(),
    needs=NEEDS,
    is_wide=True,
)

FIGURES = Figure(
    "printed_figures",
    "Its figures",
    "In each measure's own unit, with shares as fractions. The gap is computed less printed",
    """
    select printed_in, measure, concat_ws(' ', country, industry, partner, years, subject, term) as about,
        printed, computed, gap, dataset
    from (select paper || ', ' || place as printed_in, * from replication)
    where printed_in = $printed_in
    """,
    "table",
    is_wide=True,
)

SUMMARY = Figure(
    "replication_summary",
    "All five papers",
    "Counts of printed figures, and the median gap as a share of the printed figure",
    """
    select
        paper, papers_data, string_agg(distinct dataset, ', ' order by dataset) as computed_from,
        bool_and(is_papers_edition) as same_edition, count(*) as printed, count(computed) as computed,
        count(*) filter (abs(gap) <= 0.1 * abs(printed)) as within_a_tenth,
        median(abs(gap / nullif(printed, 0))) as median_gap_share
    from replication
    group by paper, papers_data
    order by paper, papers_data
    """,
    "table",
    note=f"A figure is left blank where its data is not loaded. {NEEDS}",
    is_wide=True,
)

SECTION = Section(
    "replication",
    "Replication",
    "The papers' printed figures beside the warehouse's own. Where the loaded data is not the paper's edition, "
    "expect close agreement at best.",
    NEEDS,
    None,
    (SUMMARY, SCATTER, FIGURES),
    (PLACE,),
)
