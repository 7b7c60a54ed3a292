"""Finding what the modules of a package declare, so that adding a module is enough to use it."""

import pkgutil
from importlib import import_module
from types import ModuleType
from typing import Any


def declared_in(package: ModuleType, name: str) -> list[Any]:
    """The attribute `name` of each module of `package` that has one, in the order of the modules' names."""
    modules = [import_module(f"{package.__name__}.{found.name}") for found in pkgutil.iter_modules(package.__path__)]
    return [getattr(module, name) for module in modules if hasattr(module, name)]
