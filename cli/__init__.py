"""The command line. It only connects flags to the core; docs/command-line.md describes it."""

from __future__ import annotations

import atexit
import gc
import io
import sys
from collections.abc import Sequence

from ..core.common.errors import GeoidError
from ..core.common.language import ENGLISH, speaking
from ..core.common.libraries import require_libraries
from ..core.common.messages import tr


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a console's code page lacks some of our signs
    if arguments is None:
        arguments = sys.argv[1:]
        _collect_garbage_rarely()
    with speaking(_language_in(arguments), in_qgis=False):
        return _run(arguments)


def _collect_garbage_rarely() -> None:
    """Python's searches through freshly loaded libraries take a sixth of a small job's time."""
    gc.set_threshold(200_000)  # new objects between two searches
    atexit.register(gc.freeze)  # which spares the last ones, as the process ends


def _language_in(arguments: Sequence[str]) -> str:
    """Find --language before parsing, so that the help and the parser's errors follow it."""
    words = [part for word in arguments for part in str(word).split("=", 1)]
    values = [value for flag, value in zip(words, words[1:]) if flag == "--language"]
    return values[-1] if values else ENGLISH


def _run(arguments: Sequence[str]) -> int:
    try:
        require_libraries()
        from .arguments import parse
        from .commands import load

        options = parse(arguments)
        command = options.pop("command")
        if command not in ("build", "example"):  # which record the language in their recipe
            options.pop("language", None)
        load(command).run(**options)
    except GeoidError as error:
        return _refuse(str(error))
    except MemoryError:
        return _refuse(
            tr(
                "There is not enough memory. Close other programs, or work on a smaller area. "
                "Earlier outputs are unchanged."
            )
        )
    except KeyboardInterrupt:
        print(tr("hybrid-geoid: cancelled. Earlier outputs are unchanged."), file=sys.stderr)
        return 130
    return 0


def _refuse(reason: str) -> int:
    print(tr("hybrid-geoid: error: {reason}", reason=reason), file=sys.stderr)
    return 2
