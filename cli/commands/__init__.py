"""One module for each command, with ``summary()``, ``add_arguments(parser)`` and ``run(…)``.

``run`` gets the options that were given. Import scipy inside it, because it is slow to load.
"""

from importlib import import_module
from types import ModuleType

COMMANDS = ("build", "lookup", "convert", "export", "bases", "download", "example")


def load(command: str) -> ModuleType:
    return import_module(f".{command}", __name__)
