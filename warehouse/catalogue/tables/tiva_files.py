"""OECD's published Trade in Value Added indicators."""

from warehouse.catalogue import columns as shared
from warehouse.catalogue.model import Column, Storage, Table

TABLES = (
    Table(
        "fact_tiva",
        "OECD's TiVA indicators as published: one row per country, industry, partner, partner's industry, measure "
        "and unit. Aggregates stand among the details, so look figures up, or filter on the levels before summing.",
        (
            shared.DATASET,
            shared.YEAR,
            shared.COUNTRY.meaning(
                "The reporting country (ISO3 or ROW), one of OECD's groups, or WLD. In the origin measures it is the "
                "exporter (EXGRVA), the final user (FDVA) or the importer (IMGRVA)."
            ),
            shared.INDUSTRY.meaning(
                "The industry, under its code in the inter-country table; one of OECD's aggregates, of which "
                "manufacturing is MANUFACTURING; or TOTAL."
            ),
            shared.PARTNER.meaning(
                "The other country, one of OECD's groups, or WLD, which also stands where a measure has no partner. "
                "In the origin measures it is the country whose value added it is."
            ),
            shared.PARTNER_INDUSTRY.meaning("The industry whose value added it is in the origin measures; else TOTAL."),
            shared.TERM.meaning("OECD's current code for the measure: the former EXGR_FVASH is EXGR_FVA in PT_EXGR."),
            Column(
                "unit",
                "VARCHAR",
                "OECD's code for the unit: USD for a level; PT_EXGR, PT_VA, PT_IMGR_INT and so on for a share of gross "
                "exports, value added or imported inputs; PT for a share whose base the file does not name.",
            ),
            shared.VALUE.meaning("Millions of US dollars for USD; a fraction, not a percentage, for every PT unit."),
            shared.COUNTRY_LEVEL,
            shared.INDUSTRY_LEVEL,
            shared.PARTNER_LEVEL,
            Column("partner_industry_level", "VARCHAR", "single (an industry), group (an aggregate), or total."),
        ),
        Storage.KEYED,
    ),
)
