"""The packages, made once from the working tree."""

import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def root():
    return Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def dist(root, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    subprocess.run([sys.executable, root / "scripts" / "package.py", folder], check=True)
    return folder


@pytest.fixture(scope="session")
def plugin_zip(dist):
    (path,) = dist.glob("*.zip")
    return path


@pytest.fixture(scope="session")
def wheel(dist):
    (path,) = dist.glob("*.whl")
    return path
