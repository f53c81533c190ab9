"""The command line, installed with pip into a new environment and run away from the checkout."""

import json
import os
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import osgeo

CLEAN = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}


def install(requirement, folder, *options, system_packages=True):
    """Returns the program. The tests' own pip and hatchling do the work, with no network."""
    venv.create(folder, system_site_packages=system_packages, symlinks=True)
    command = [folder / "bin" / "python", "-m", "pip", "install", "--no-index", "--quiet"]
    subprocess.run(
        [*command, "--no-build-isolation", *options, requirement],
        env={**CLEAN, "PYTHONPATH": sysconfig.get_path("purelib")},
        check=True,
    )
    return folder / "bin" / "hybrid-geoid"


def run(program, *arguments, folder):
    return subprocess.run(
        [program, *arguments], cwd=folder, env=CLEAN, capture_output=True, text=True
    )


def check_the_example(program, folder):
    done = run(program, "example", "an example", folder=folder)
    assert done.returncode == 0, done.stderr
    assert ".py:" not in done.stderr  # a warning of Python's
    summary = json.loads((folder / "an example" / "summary.json").read_text(encoding="utf-8"))
    assert (summary["points"]["read"], summary["points"]["outliers"]) == (971, 3)
    assert "synthetic" in (folder / "an example/report.html").read_text(encoding="utf-8").lower()


def test_the_wheel_runs_the_example(wheel, tmp_path):
    check_the_example(install(wheel, tmp_path / "environment"), tmp_path)


def test_an_install_from_git_runs_the_example(root, tmp_path):
    repository = tmp_path / "repository"  # of the working tree, so that changes count at once
    subprocess.run(["git", "init", "--quiet", "--bare", repository], check=True)
    git = ["git", f"--git-dir={repository}", f"--work-tree={root}"]
    git += ["-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false"]
    subprocess.run([*git, "add", "--all"], cwd=root, check=True)
    subprocess.run([*git, "commit", "--quiet", "--message=test"], cwd=root, check=True)
    check_the_example(install(f"git+{repository.as_uri()}", tmp_path / "environment"), tmp_path)


def test_without_gdal_the_message_says_how_to_get_it(wheel, tmp_path):
    environment = tmp_path / "environment"
    program = install(wheel, environment, "--no-deps", system_packages=False)
    packages = environment / "lib" / "python{}.{}".format(*sys.version_info) / "site-packages"
    for entry in Path(osgeo.__file__).parents[1].iterdir():
        if entry.name != "osgeo":
            (packages / entry.name).symlink_to(entry)
    done = run(program, "example", "out", folder=tmp_path)
    assert done.returncode == 2
    assert "needs GDAL, which" in done.stderr and "apt install python3-gdal" in done.stderr
    assert "Traceback" not in done.stderr and not (tmp_path / "out").exists()
