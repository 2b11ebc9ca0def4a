"""Finding the modules of a package, so that a new table, route or job needs no list kept elsewhere."""

from importlib import import_module
from pkgutil import walk_packages
from types import ModuleType


def modules_of(package: str) -> list[ModuleType]:
    """Imports every module under the package, in order of name."""
    found = walk_packages(import_module(package).__path__, f"{package}.")
    return [import_module(module.name) for module in found if not module.ispkg]
