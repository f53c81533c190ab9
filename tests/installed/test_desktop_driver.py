"""The desktop fixture must hear errors that QGIS catches, or the tests on it prove nothing."""

import pytest


def test_an_error_in_a_slot_fails_the_test(desktop):
    script = """
        from qgis.PyQt.QtCore import QTimer
        QTimer.singleShot(0, lambda: 1 / 0)
        wait(lambda: False)
    """
    with pytest.raises(pytest.fail.Exception, match="ZeroDivisionError"):
        desktop.run(script)


def test_a_plugin_that_cannot_load_fails_the_test(desktop):
    desktop.plugin.mkdir(parents=True)
    (desktop.plugin / "metadata.txt").write_text(
        "[general]\nname=a\nversion=1\ndescription=a\nqgisMinimumVersion=3.0\n"
    )
    (desktop.plugin / "__init__.py").write_text("raise ImportError('planted')")
    desktop.settings.write_text(desktop.settings.read_text() + "hybrid_geoid=true\n")
    with pytest.raises(pytest.fail.Exception, match="ImportError: planted"):
        desktop.run("result = 1")
