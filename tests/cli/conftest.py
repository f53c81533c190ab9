import shlex
from collections import namedtuple

import pytest
from networks import survey, write_inputs

from hybrid_geoid.cli import main

Run = namedtuple("Run", "code out err")


@pytest.fixture
def points():
    return survey(30)


@pytest.fixture
def cli(tmp_path, monkeypatch, capfd, points):
    """Runs a command line in a folder that holds points.csv and base.tif."""
    monkeypatch.chdir(tmp_path)
    write_inputs(tmp_path, points)
    return lambda line: Run(main(shlex.split(line)), *capfd.readouterr())


@pytest.fixture
def refusal(cli):
    """The one message of a command line that must exit with 2."""

    def message(line):
        code, out, err = cli(line)
        assert (code, out) == (2, "")
        assert err.startswith("hybrid-geoid: error: ") and err.count("\n") == 1, err
        return err

    return message
