"""Reading the command line."""

from __future__ import annotations

import argparse
import re
from collections.abc import Sequence
from typing import Any, NoReturn

from ..core.common.errors import refusal
from ..core.common.messages import tr
from ..core.data.options import SETTINGS
from .commands import COMMANDS, load
from .flags import add_flag


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today could become ambiguous with the next new flag.
        super().__init__(**options, argument_default=argparse.SUPPRESS, allow_abbrev=False)
        # Values may start with a minus: -0°30'00", and -,lat,lon for a column to ignore.
        self._negative_number_matcher = re.compile(r"-[\d.,]")

    def error(self, message: str) -> NoReturn:
        raise refusal(
            "usage", "{problem}. See “{program} --help”.", problem=message, program=self.prog
        )


def parse(arguments: Sequence[str]) -> dict[str, Any]:
    """Return the command's name, and the options that were given."""
    about = tr("Fit a geoid to GNSS/levelling points, and put it to work.")
    parser = _Parser(prog="hybrid-geoid", description=about)
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    # Loading the other commands would only cost time, unless they are to be listed.
    for name in [word for word in arguments[:1] if word in COMMANDS] or COMMANDS:
        module = load(name)
        command = commands.add_parser(name, help=module.summary(), description=module.summary())
        command.register("type", None, _text)
        module.add_arguments(command)
        add_flag(command, SETTINGS["language"])
    return vars(parser.parse_args(arguments))


def _text(text: str) -> str:
    if not text:  # as from a shell variable that was never set
        raise argparse.ArgumentTypeError(tr("it is empty. Give a value, or leave it out"))
    return text
