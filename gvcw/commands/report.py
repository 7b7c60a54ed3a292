"""gvcw report"""

import argparse
from pathlib import Path

import duckdb

from etl.errors import InputError
from gvcw.report.site import write_site
from warehouse.access import connect
from warehouse.home import Home


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--output", metavar="DIR", type=Path, help="the folder to write to (default: <home>/report)")


def run(arguments: argparse.Namespace, home: Home) -> int:
    folder = (arguments.output or home.path / "report").expanduser().resolve()
    with connect(home) as db:
        try:
            print(write_site(db, folder))
        except duckdb.CatalogException as error:
            cause = str(error).splitlines()[0]
            raise InputError(
                f"{home.warehouse} lacks something that the report reads ({cause}). Run `gvcw build` to bring it up "
                "to date."
            ) from None
    return 0
