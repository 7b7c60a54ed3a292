"""gvcw ui"""

import argparse
import signal
import socket
import sys
from subprocess import PIPE, STDOUT, Popen

from assets.instance import close_abandoned_runs, open_instance, sync_partitions
from assets.planning import make_plan
from etl.errors import InputError
from etl.settings import load_settings
from gvcw.terminal import say
from warehouse.home import Home
from warehouse.locking import exclusive


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--host", default="127.0.0.1", help="the address to listen on (default: %(default)s). The UI has no password"
    )
    parser.add_argument("--port", type=int, default=3000, help="default: %(default)s")


def run(arguments: argparse.Namespace, home: Home) -> int:
    if "[" in str(home.path):
        raise InputError(f"{home.path}: Dagster's UI cannot use a folder with [ in its path. Move the home.")
    _require_free(arguments.host, arguments.port)
    with exclusive(home, lambda: say(f"A build is running in {home.path}. Waiting for it to finish...")):
        plan = make_plan(home, load_settings(home.settings_file))
        with open_instance(home) as instance:
            close_abandoned_runs(instance, of_the_ui_too=True)
            sync_partitions(instance, plan)
    say(f"Starting the Dagster UI at http://{arguments.host}:{arguments.port}. It watches {home.raw}. Ctrl-C stops it.")
    dagster = [sys.executable, "-W", "ignore", "-m", "dagster", "dev", "--module-name", "assets.definitions"]
    options = ["--host", arguments.host, "--port", str(arguments.port), "--log-level", "warning"]
    # In the instance's folder, so that no module in the user's own is taken for one of ours.
    with Popen([*dagster, *options], cwd=home.dagster, stdout=PIPE, stderr=STDOUT) as server:
        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, lambda *_: server.terminate())
        for line in server.stdout or ():
            # A run prints each of its hundreds of events, which the UI shows anyway, and has no setting against it.
            if b" - DEBUG - " not in line:
                say(line.decode(errors="replace").rstrip())
        return 0 if server.wait() <= 0 else 1


def _require_free(host: str, port: int) -> None:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port), family=family).close()
    except (OSError, OverflowError) as error:
        raise InputError(f"Cannot listen on {host}:{port} ({error}). Choose another --host or --port.") from None
