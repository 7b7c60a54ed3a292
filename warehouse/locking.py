"""One writer at a time in a home."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from filelock import FileLock, Timeout

from warehouse.home import Home


@contextmanager
def exclusive(home: Home, when_busy: Callable[[], None]) -> Iterator[None]:
    """Hold the home, waiting for it if `when_busy` returns. The system frees the lock of a process that is killed."""
    home.raw.mkdir(parents=True, exist_ok=True)
    lock = FileLock(home.lock_file, thread_local=False)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        when_busy()
        lock.acquire(poll_interval=0.2)
    try:
        shutil.rmtree(home.scratch, ignore_errors=True)
        home.scratch.mkdir(exist_ok=True)
        yield
    finally:
        shutil.rmtree(home.scratch, ignore_errors=True)
        lock.release()
