"""The half of desktop.py that runs inside QGIS, from before the first plugin is loaded."""

import faulthandler
import json
import os
import signal
import sys
import time
import traceback
from pathlib import Path

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QEventLoop, QTimer

FOLDER = Path(os.environ["DESKTOP_RUN"])


def finish(**outcome):
    """Leave at once, since QGIS would hold an error in a dialog, and ask about unsaved work."""
    (FOLDER / "outcome.json").write_text(json.dumps(outcome), encoding="utf-8")
    sys.stdout.flush()
    os._exit(0)


def watch(message, tag, _level):
    ours = "hybrid_geoid" in message.partition("traceback:")[0]
    if tag == "Python error" or (tag == "Python warning" and ours):
        finish(error=message)


def wait(condition, seconds=120):
    """Let QGIS work until the condition holds, and return its value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"still false after {seconds} s")
        loop = QEventLoop()
        QTimer.singleShot(20, loop.quit)
        loop.exec()
    return value


def run_script():
    from qgis.core import QgsSettings
    from qgis.utils import iface

    # QGIS's own handler of a crash can hang, and names no line of Python.
    signal.signal(signal.SIGSEGV, signal.SIG_DFL)
    faulthandler.enable(sys.__stderr__)
    script = FOLDER / "script.py"
    names = json.loads((FOLDER / "values.json").read_text(encoding="utf-8"))
    names.update(iface=iface, wait=wait, result=None)
    try:
        exec(compile(script.read_text(encoding="utf-8"), str(script), "exec"), names)
        QgsApplication.processEvents()  # errors from other threads are still queued
        QgsSettings().sync()
        finish(result=names["result"])
    except BaseException:
        finish(error=traceback.format_exc())


def start_script():
    QTimer.singleShot(0, run_script)


QgsApplication.messageLog().messageReceived.connect(watch)
