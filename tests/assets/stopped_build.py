"""Run gvcw, and signal its process group when it calls a function for the nth time.

python -m tests.assets.stopped_build SIGNAL MODULE:FUNCTION NTH ARGUMENTS...
"""

import importlib
import os
import pkgutil
import signal
import sys
import time

from gvcw.cli import main

if __name__ == "__main__":
    signal_name, target, nth, *arguments = sys.argv[1:]
    module, _, path = target.partition(":")
    owner_name, _, name = path.rpartition(".")
    owner = pkgutil.resolve_name(f"{module}:{owner_name}") if owner_name else importlib.import_module(module)
    original, calls = getattr(owner, name), []

    def stopping(*args, **kwargs):
        calls.append(None)
        if len(calls) == int(nth):
            os.killpg(0, getattr(signal, signal_name))
            time.sleep(0.2)
        return original(*args, **kwargs)

    setattr(owner, name, stopping)
    sys.exit(main(arguments))
