"""The decompositions of gross exports by Koopman, Wang and Wei, by Borin and Mancini, and by the OECD, as facts."""

import numpy as np
import polars as pl

from etl.facts.frames import by_term, coded, countries, domestic_or_foreign, long_frame, sites
from etl.facts.levels import TOTAL, WORLD
from etl.facts.world import World
from etl.methods import borin_mancini as bm
from etl.methods import tiva
from etl.methods.kww import kww as kww_terms
from etl.methods.wwz import wwz as wwz_terms


def kww(world: World) -> pl.DataFrame:
    """Gross exports split into the 9 terms of Koopman, Wang and Wei."""
    return by_term(world.table.labels, kww_terms(world.result_of(wwz_terms)))


def borin_mancini(world: World) -> pl.DataFrame:
    """Gross exports split as Borin and Mancini do from the exporter's perspective, by the source approach."""
    return by_term(world.table.labels, world.result_of(bm.source))


def borin_mancini_exporter(world: World, approach: str, detail: bool) -> pl.DataFrame:
    """The exporter's perspective by either approach, in the main terms or in the finer ones."""
    methods = {"source": (bm.source, bm.source_in_detail), "sink": (bm.sink, bm.sink_in_detail)}
    return by_term(world.table.labels, world.result_of(methods[approach][detail]))


def borin_mancini_world(world: World, approach: str) -> pl.DataFrame:
    """The world's perspective, which is defined for each country's total exports."""
    terms = {"source": bm.world_source, "sink": bm.world_sink}[approach](world.system)
    totals = np.stack(list(terms.values()), axis=-1)
    frame = long_frame(totals, countries(world.table.labels, "country"), pl.DataFrame({"term": coded(list(terms))}))
    return frame.select("country", industry=pl.lit(TOTAL), partner=pl.lit(WORLD), term="term", value="value")


def borin_mancini_own_flow(world: World, by_partner: bool) -> pl.DataFrame:
    """The perspective of each industry's exports to one importer, or to all of them at once."""
    labels = world.table.labels
    site_rows = [np.flatnonzero(labels.row_site == site) for site in range(len(labels.site_country))]
    G = len(labels.countries)
    if by_partner:
        return by_term(labels, bm.own_flow(world.system, site_rows, np.eye(G)))
    terms = bm.own_flow(world.system, site_rows, np.ones((1, G)))
    frame = by_term(labels, {term: values[:, 0] for term, values in terms.items()})
    return frame.select("country", "industry", pl.lit(WORLD).alias("partner"), "term", "value")


def borin_mancini_importer(world: World) -> pl.DataFrame:
    """Each country's gross imports by the industry and the partner whose value added they hold."""
    by_origin = by_term(world.table.labels, bm.imports(world.system))
    by_importer = by_origin.sort("partner", maintain_order=True)
    return by_importer.select(country="partner", industry="industry", partner="country", term="term", value="value")


def export_content(world: World) -> pl.DataFrame:
    """Gross exports split into OECD's direct, indirect, re-imported and foreign content."""
    labels = world.table.labels
    per_unit = tiva.export_content(world.system, labels.row_site)
    return by_term(labels, {term: content[:, None] * world.system.E for term, content in per_unit.items()})


def final_product_origin(world: World) -> pl.DataFrame:
    """Each country's final demand for each product, by the partner and the industry whose value added it holds."""
    labels = world.table.labels
    content = labels.fold(tiva.final_product_origin(world.system, labels.row_industry)).transpose(1, 2, 0)
    products = pl.DataFrame({"industry": coded(labels.industries)})
    origins = sites(labels, "partner", "partner_industry")
    return domestic_or_foreign(long_frame(content, countries(labels, "country"), products, origins))
