"""Keep old pickles loading: a pickle names the module that held its class when it was written."""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

NEW_MODULE_OF = {
    "mpc_fast.adjacency": "mpc_fast.graph.adjacency",
    "mpc_fast.intake.integers": "mpc_fast.labels.integers",
    "mpc_fast.intake.labels": "mpc_fast.labels",
    "mpc_fast.intake.numbered": "mpc_fast.labels.numbered",
    "mpc_fast.intake.tables.types": "mpc_fast.tables.types",
    "mpc_fast.intake.trips.types": "mpc_fast.fleets.trips.types",
    "mpc_fast.readers.gfa": "mpc_fast.readers.formats.gfa",
    "mpc_fast.readers.splice": "mpc_fast.readers.formats.splice",
}


class _MovedModule(ModuleType):
    """An alias under a module's old name. It imports the new module on the first lookup."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):  # Tools that scan `sys.modules` must not cause an import.
            raise AttributeError(name)
        return getattr(import_module(NEW_MODULE_OF[self.__name__]), name)


def register_old_names() -> None:
    """Make each old name importable."""
    for old_name in NEW_MODULE_OF:
        sys.modules[old_name] = _MovedModule(old_name)
