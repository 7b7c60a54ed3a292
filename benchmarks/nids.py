"""Five synthetic waves of NIDS at its real size, from raw files to warehouse, against a bare read of the files."""

import subprocess
import sys
import time
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl
import psutil
import pyreadstat

from benchmarks.harness import Figure, seconds
from etl.synthetic import nids

COLUMNS = 1000  # in each questionnaire; the derived files, the roster and the link file are narrow in NIDS too
QUESTIONNAIRES = ("Adult", "Child", "Proxy", "HHQuestionnaire")


def measure(scratch: Path) -> list[Figure]:
    paths = _write_survey(scratch / "raw")
    bare = sum(seconds(partial(pyreadstat.read_dta, path), repeats=1) for path in paths)
    elapsed, peak = _build(scratch)
    return [
        Figure("Five waves of NIDS at real size", elapsed / bare, 3, "times pyreadstat's bare read"),
        Figure("The same, all processes", peak / 2**30, 2, "GiB"),
    ]


def _write_survey(folder: Path) -> list[Path]:
    """Through pandas, which writes wide files far faster than pyreadstat."""
    folder.mkdir(parents=True)
    rng, paths = np.random.default_rng(0), []
    for (kind, wave), rows in nids.survey(nids.Population(), nids.DEMO_EFFECTS).items():
        unused = [f"w{wave}_unused_{n}" for n in range(COLUMNS - rows.width if kind in QUESTIONNAIRES else 0)]
        if unused:
            rows = rows.hstack(
                pl.DataFrame(rng.integers(1, 6, (rows.height, len(unused)), np.int8), unused, orient="row")
            )
        paths.append(folder / f"{kind}_W{wave}_Anon_V{nids.RELEASES[wave]}.dta")
        rows.to_pandas().to_stata(paths[-1], write_index=False, version=118, data_label=nids.FILE_LABEL)
    return paths


def _build(home: Path) -> tuple[float, int]:
    """The command's seconds, start-up included, and the most bytes that its processes held together."""
    start, peak = time.perf_counter(), 0
    build = psutil.Popen([sys.executable, "-m", "gvcw", "build", "--home", home], stdout=subprocess.DEVNULL)
    while build.poll() is None:
        with suppress(psutil.NoSuchProcess):
            peak = max(peak, sum(process.memory_info().rss for process in (build, *build.children(recursive=True))))
        time.sleep(0.02)
    if build.returncode:
        raise RuntimeError("The build of the synthetic survey failed.")
    return time.perf_counter() - start, peak
