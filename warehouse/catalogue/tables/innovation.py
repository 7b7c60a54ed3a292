"""The panel behind the study of knowledge spillovers."""

from warehouse.catalogue import columns as shared
from warehouse.catalogue.model import Column, Table


def lagged_log(name: str) -> Column:
    return Column(f"lag_log_{name}", "DOUBLE", f"Log of {name}, innovation.lag years earlier (one by default).")


TABLES = (
    Table(
        "innovation_panel",
        "The estimation panel of the innovation models: one row per country and year. "
        "Their sample is the rows whose left_out_because is NULL.",
        (
            shared.DATASET,
            shared.YEAR,
            shared.COUNTRY,
            Column("patents_per_million", "DOUBLE", "Patent applications by residents, per million people."),
            Column("gdp_per_head", "DOUBLE", "GDP per head, in the World Bank's constant dollars."),
            Column("rd_stock", "DOUBLE", "R&D stock by perpetual inventory, in millions of constant dollars."),
            Column("fvs", "DOUBLE", "Foreign value added as a share of gross exports."),
            Column("inttech", "DOUBLE", "Partners' R&D stocks, each times its value added's share of gross exports."),
            Column("inttech_coverage", "DOUBLE", "The part of fvs that comes from partners with an R&D stock."),
            Column("is_high_income", "BOOLEAN", "High income for the World Bank in 2013, as in the paper's lists."),
            Column("log_patents_per_million", "DOUBLE", "The models' outcome: the log of patents_per_million."),
            *map(lagged_log, ("rd_stock", "gdp_per_head", "fvs", "inttech")),
            Column("left_out_because", "VARCHAR", "Why the models do not use the row; NULL if they do."),
        ),
    ),
)
