"""python -m benchmarks [NAME ...] [--wiod FOLDER]: print each figure beside its target. Run it on an idle machine."""

import argparse
import pkgutil
import tempfile
from importlib import import_module
from pathlib import Path

import benchmarks
from benchmarks import homes
from benchmarks.harness import floor


def main() -> None:
    modules = [found.name for found in pkgutil.iter_modules(benchmarks.__path__) if found.name != "__main__"]
    names = [name for name in modules if hasattr(import_module(f"benchmarks.{name}"), "measure")]
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(names)} (default: all)")
    parser.add_argument("--wiod", type=Path, help="a folder of WIOD 2013's 17 years (default: synthetic ones)")
    arguments = parser.parse_args()
    if unknown := set(arguments.names).difference(names):
        parser.error(f"there is no benchmark {', '.join(unknown)}")
    homes.REAL_WIOD = arguments.wiod and arguments.wiod.resolve()

    print(f"One floor: {floor():.2f} s. WIOD years: {'real' if arguments.wiod else 'synthetic'}.\n")
    print("| what | measured | target | unit | met |\n| --- | ---: | ---: | --- | --- |")
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.names or names:
            for figure in import_module(f"benchmarks.{name}").measure(Path(scratch)):
                met = "yes" if figure.measured <= figure.target else "**no**"
                print(
                    f"| {figure.name} | {figure.measured:.2f} | {figure.target:g} | {figure.unit} | {met} |", flush=True
                )


if __name__ == "__main__":
    main()
