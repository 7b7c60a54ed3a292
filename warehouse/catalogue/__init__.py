"""The one declaration of every table. The DDL, comments, Dagster's column metadata and the dictionary come from it."""

from etl.plugins import declared_in
from warehouse.catalogue import tables
from warehouse.catalogue.model import Table

CATALOGUE: dict[str, Table] = {table.name: table for topic in declared_in(tables, "TABLES") for table in topic}
