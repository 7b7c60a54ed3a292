"""gvcw query"""

import argparse

from warehouse.access import connect
from warehouse.home import Home
from warehouse.quoting import literal


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("sql", metavar="SQL")


def run(arguments: argparse.Namespace, home: Home) -> int:
    with connect(home) as db:
        if home.microdata.exists():
            db.execute(f"attach {literal(home.microdata)} as nids (read_only)")
        db.sql(arguments.sql).show(max_rows=100, max_width=200)
    return 0
