"""What may be published of NIDS. Its microdata is declared in warehouse/microdata_tables.py."""

from warehouse.catalogue import columns as shared
from warehouse.catalogue.model import Column, Table

WAVE = Column("wave", "INTEGER", "The survey's wave: 1 (2008), 2 (2010-11), 3 (2012), 4 (2014-15) or 5 (2017).")
CELL = (
    shared.DATASET,
    WAVE,
    Column("grouping", "VARCHAR", 'Who is described and how they are divided, such as sex. In SQL write "grouping".'),
    Column("group", "VARCHAR", 'One part of the grouping, such as girls or Setswana. In SQL write "group".'),
    shared.TERM,
)

TABLES = (
    Table(
        "fact_nids_summary",
        "Descriptive statistics of NIDS: one row per wave, grouping, group, term, statistic and weighting. "
        "Cells of fewer than 10 people are withheld, so a missing row is not a zero.",
        (
            *CELL,
            Column(
                "statistic", "VARCHAR", "count, mean, q1, median, q3, missing, or share (of the language's adults)."
            ),
            Column("weighting", "VARCHAR", "unweighted, as in the thesis, or weighted by the post-stratified weight."),
            shared.VALUE.meaning("In the unit that dim_term gives. A weighted count estimates the population."),
            Column("people", "BIGINT", "The people in the sample who have an answer in this cell."),
        ),
    ),
)
