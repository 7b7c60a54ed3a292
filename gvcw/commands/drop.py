"""gvcw drop"""

import argparse

from assets.publishing import drop
from etl.errors import listing
from etl.settings import load_settings
from gvcw.terminal import say
from warehouse.access import require_warehouse
from warehouse.home import Home
from warehouse.locking import exclusive


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("dataset", metavar="DATASET")
    parser.add_argument("year", nargs="?", type=int, metavar="YEAR", help="only this year")


def run(arguments: argparse.Namespace, home: Home) -> int:
    require_warehouse(home)
    with exclusive(home, lambda: say(f"A build is running in {home.path}. Waiting for it to finish...")):
        files = drop(home, load_settings(home.settings_file), arguments.dataset, arguments.year)
    print(f"Dropped {arguments.dataset} {arguments.year or ''}".rstrip())
    if in_raw := [file for file in files if file.startswith("raw/") and (home.path / file).exists()]:
        say(f"The next build loads it again unless you remove {listing(in_raw)}.")
    return 0
