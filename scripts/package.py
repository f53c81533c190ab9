"""Make the wheel and the plugin's ZIP, in dist/ or in the folder given.

The ZIP is the wheel's package and the offline manual, so pyproject.toml alone lists what ships.
"""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from build import ProjectBuilder
from manual import ROOT, write_manual

PACKAGE = "hybrid_geoid"


def write_zip(wheel: Path) -> Path:
    with ZipFile(wheel) as source:
        files = {n: source.read(n) for n in source.namelist() if n.startswith(f"{PACKAGE}/")}
    with tempfile.TemporaryDirectory() as folder:
        write_manual(ROOT, Path(folder))
        for page in Path(folder).iterdir():
            files[f"{PACKAGE}/resources/help/{page.name}"] = page.read_bytes()
    version = wheel.name.split("-")[1]
    path = wheel.with_name(f"{PACKAGE}-{version}.zip")
    with ZipFile(path, "w") as archive:
        for name in sorted(files):
            entry = ZipInfo(name)  # undated, so that one commit always gives the same bytes
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, files[name], ZIP_DEFLATED)
    return path


def main(folder: str | Path = ROOT / "dist") -> None:
    wheel = Path(ProjectBuilder(ROOT).build("wheel", folder))
    print(write_zip(wheel), wheel, sep="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
