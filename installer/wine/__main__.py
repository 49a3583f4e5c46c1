"""Runs the self-test and the storage tests on Windows Python under Wine, in read-only folders.

It needs Debian on x86-64, root and micromamba, and fetches the rest on first use. TESTS, if given, go to
pytest in place of the storage tests.
"""

import os
import shutil
import sys
from pathlib import Path

import click

from installer.common import BUILD, ROOT
from installer.wine.workstation import Workstation

STORAGE_TESTS = (
    "tests/storage",
    "tests/formats",
    "tests/test_files.py",
    "tests/test_cli_study.py",
    "tests/importers/folder/test_interrupted_export.py",
)
_MARKING = "installer.wine.read_only"


@click.command(help=__doc__, context_settings={"ignore_unknown_options": True})
@click.option(
    "--folder",
    type=click.Path(file_okay=False, resolve_path=True, path_type=Path),
    default=BUILD / "wine",
    help="Where Wine and Windows Python are kept. Default: build/wine.",
)
@click.argument("tests", nargs=-1)
def main(folder: Path, tests: tuple[str, ...]) -> None:
    # Windows lets anyone write in a folder that has the attribute. Under Wine, only root can.
    if os.geteuid():
        raise click.ClickException("Run this as root, in a container for example.")
    for program in ("apt-get", "dpkg-deb", "micromamba"):
        if not shutil.which(program):
            raise click.ClickException(f"{program} is missing: see docs/installers.md.")
    workstation = Workstation(folder)
    workstation.set_up()
    pytest = ["-m", "pytest", "-q", "-ra", "-p", _MARKING, "-p", "no:cacheprovider"]
    with workstation.running():
        statuses = {
            "The self-test": workstation.python(["-m", _MARKING], ROOT),
            "The tests": workstation.python([*pytest, *(tests or STORAGE_TESTS)], ROOT),
        }
    for name, status in statuses.items():
        click.echo(f"{name} {'FAILED' if status else 'passed'} under Wine.")
    sys.exit(any(statuses.values()))


if __name__ == "__main__":
    main()
