import socket
import subprocess
import sys
import time

import dagster as dg
import pytest

from assets.instance import open_instance
from tests.homes import contents, put_table, run
from tests.support import ROOT, command, free_port, gvcw
from warehouse.home import Home

pytestmark = pytest.mark.slow
YEARS = range(2000, 2008)


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and two worker processes on this machine."""
    port = free_port()
    address, dask = f"tcp://127.0.0.1:{port}", [sys.executable, "-m", "dask"]
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    worker = [*dask, "worker", address, *local, "--no-nanny", "--nthreads", "1", "--local-directory", tmp_path]
    commands = [[*dask, "scheduler", "--port", str(port), *local], worker, worker]
    processes = [subprocess.Popen(each, cwd=ROOT, stderr=subprocess.DEVNULL) for each in commands]
    try:
        from distributed import Client

        with Client(address, timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_that_loses_a_worker_gives_the_local_result(cluster, tmp_path):
    address, workers = cluster
    local, spread = tmp_path / "local", tmp_path / "spread"
    for home in (local, spread):
        for year in YEARS:
            put_table(home, year, scale=year - 1999)
    build = subprocess.Popen(
        command(spread, "build", "--cluster", address), stderr=subprocess.PIPE, text=True, cwd=ROOT
    )

    def under_way():
        return [year for year in spread.glob("lake/mine/*/*") if not (year / "manifest.json").exists()]

    while len(under_way()) < 2:
        assert build.poll() is None, build.stderr.read()
        time.sleep(0.01)
    workers[0].kill()
    messages = build.communicate(timeout=600)[1]
    assert build.returncode == 0, messages

    run(local, "build")
    assert contents(spread) == contents(local)
    with open_instance(Home(spread)) as instance:
        assert instance.get_materialized_partitions(dg.AssetKey("fact_wwz")) == {f"mine/{year}" for year in YEARS}
        assert [each.is_success for each in instance.get_runs()] == [True] * (len(YEARS) + 1)
        check = dg.AssetCheckKey(dg.AssetKey("fact_wwz"), "expectations")
        assert instance.get_latest_asset_check_evaluation_record(check).status.value == "SUCCEEDED"


def test_an_address_where_no_scheduler_answers_is_named(tmp_path):
    put_table(tmp_path, 2000)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        assert (
            f"No Dask scheduler answers at {address}" in gvcw(tmp_path, "build", "--cluster", address, status=1).stderr
        )
