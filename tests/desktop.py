"""The real QGIS desktop (under Xvfb) and the real qgis_process, in a profile of their own.

def test_something(desktop):
    desktop.link_checkout()
    title = desktop.run("result = prefix + iface.mainWindow().windowTitle()", prefix="> ")
"""

import json
import os
import shutil
import subprocess
import tempfile
import textwrap
from contextlib import contextmanager
from pathlib import Path

import pytest

TESTS = Path(__file__).parent
# English, and nothing fetched from the network.
SETTINGS = r"""
[locale]
overrideFlag=true
userLocale=en_US
[core]
NewsFeed\httpsfeedqgisorg\disabled=true
[app]
news-feed\items\httpsfeedqgisorg\disabled=true
plugin_installer\checkOnStart=false
[plugin-manager]
automatically-check-for-updates=false
[PythonPlugins]
processing=true
"""


class Desktop:
    """One QGIS profile, empty at first. It outlives each start of QGIS."""

    def __init__(self, folder):
        self.folder = Path(folder)
        profile = self.folder / "profiles" / "default"
        self.plugin = profile / "python" / "plugins" / "hybrid_geoid"
        self.settings = profile / "QGIS" / "QGIS3.ini"
        self.settings.parent.mkdir(parents=True)
        self.settings.write_text(SETTINGS)

    def link_checkout(self):
        """Enable the working tree as the plugin, in place of installing a ZIP. Call it first."""
        self.plugin.parent.mkdir(parents=True)
        self.plugin.symlink_to(TESTS.parent)
        self.settings.write_text(SETTINGS + "hybrid_geoid=true\n")

    def run(self, script, seconds=300, **values):
        """Start QGIS, run a script in it, and return what that left in ``result``.

        The script sees ``iface``, ``wait(condition)`` and the values. These and the result travel
        as JSON. Any Python error in QGIS fails the test, as does a warning from the plugin.
        """
        run = Path(tempfile.mkdtemp(prefix="run-", dir=self.folder))
        (run / "script.py").write_text(textwrap.dedent(script), encoding="utf-8")
        (run / "values.json").write_text(json.dumps(values, default=str), encoding="utf-8")
        shutil.copy(TESTS / "desktop_driver.py", run)
        (run / "first.py").write_text("import desktop_driver")
        (run / "last.py").write_text("import desktop_driver; desktop_driver.start_script()")
        with _screen() as display:
            done = self._start(
                ["qgis", "--nologo", "--noversioncheck", "--code", run / "last.py"],
                seconds,
                DISPLAY=display,
                QT_QPA_PLATFORM="xcb",
                PYQGIS_STARTUP=str(run / "first.py"),
                PYTHONPATH=str(run),
                DESKTOP_RUN=str(run),
            )
        if not (run / "outcome.json").exists():
            pytest.fail(f"QGIS ended early with {done.returncode}:\n{done.stdout}\n{done.stderr}")
        outcome = json.loads((run / "outcome.json").read_text(encoding="utf-8"))
        if "error" in outcome:
            pytest.fail(f"Python error in QGIS:\n{outcome['error']}\n{done.stdout}")
        return outcome["result"]

    def process(self, *arguments, seconds=300):
        """Run qgis_process, and return the completed process."""
        program = (
            shutil.which("qgis_process.bin") or "qgis_process"
        )  # Debian 12's wrapper is broken
        return self._start([program, *arguments], seconds, QT_QPA_PLATFORM="offscreen")

    def _start(self, command, seconds, **settings):
        # Only Debian's Python, and only the profile's copy of the plugin.
        environment = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
        environment.update(
            PATH="/usr/bin:/bin", QGIS_CUSTOM_CONFIG_PATH=str(self.folder), **settings
        )
        return subprocess.run(
            list(map(str, command)),
            env=environment,
            cwd=self.folder,
            timeout=seconds,
            capture_output=True,
            text=True,
            errors="replace",
        )


@contextmanager
def _screen():
    """A free X display, which Xvfb picks itself."""
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1600x1000x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield f":{int(server.stdout.readline())}"
        finally:
            server.terminate()


@pytest.fixture
def desktop(tmp_path):
    return Desktop(tmp_path / "qgis")
