"""Knowledge spillovers through value chains: a world dataset's years, joined to the World Bank's series."""

from assets.study import Findings, Query, Study
from etl.facts import innovation, innovation_models
from etl.reference.datasets import describe
from etl.settings import Settings
from etl.sources.entry import Kind

_SERIES = """
    select term, year, country, value
    from fact_country_series
    where dataset = $dataset and list_contains($terms, term)
"""
_SHARES = """
    select year, country, partner, value
    from fact_indicator
    where dataset = $dataset and term = $term and partner_level = 'single'
"""


def run(query: Query, dataset: str, settings: Settings) -> Findings:
    """Patents on R&D stocks and on partners' knowledge in exports: the panel and models of Felice and Tajoli."""
    source = "demo_wdi" if describe(dataset, settings).is_synthetic else "wdi"
    series = query(_SERIES, {"dataset": source, "terms": list(innovation.SERIES)})
    shares = query(_SHARES, {"dataset": dataset, "term": innovation.FVS})
    return Findings(*innovation_models.study(shares, series, settings.innovation))


STUDY = Study("innovation", run, settings=lambda settings: settings.innovation, also_reads=(Kind.SERIES,))
