"""Runs FRPS Desktop from a checkout, setting up its own environment in `.venv` on first use.

python installer/launch.py [STUDY]       open the application
python installer/launch.py frps ...      the command line
python installer/launch.py test [...]    run the tests
python installer/launch.py bench [...]   measure the speed goals
python installer/launch.py lint          run ruff, mypy and import-linter
python installer/launch.py windows       build the Windows installer and the portable zip, in dist/
python installer/launch.py linux         build the Linux bundle, in dist/
python installer/launch.py wine [...]    run the self-test and the storage tests under Wine
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")
GROUPS = {
    "test": "test",
    "bench": "bench",
    "lint": "lint",
    "windows": "build",
    "linux": "build",
    "wine": "build",
}


def _pip_install(*arguments: str) -> None:
    command = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *arguments]
    if subprocess.run(command, cwd=ROOT, stdout=sys.stderr, check=False).returncode:
        sys.exit(
            "The libraries could not be installed. This first run needs access to a Python package index."
        )


def set_up(group: str) -> None:
    """Install the pinned `requirements-GROUP.txt`, unless that was already done here."""
    requirements = ROOT / "installer" / f"requirements-{group}.txt"
    content = requirements.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)
    stamp, wanted = ENVIRONMENT / f"{group}.stamp", hashlib.sha256(content).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print("Setting up in .venv; this takes a few minutes, once.", file=sys.stderr)
    if not (PYTHON.exists() and any(SCRIPTS.glob("pip*"))):
        try:
            venv.create(ENVIRONMENT, clear=True, with_pip=True)
        except (subprocess.CalledProcessError, SystemExit):
            sys.exit("Python could not create an environment. On Debian or Ubuntu, install python3-venv.")
    _pip_install("--no-deps", "--requirement", str(requirements))
    _pip_install("--no-deps", "--editable", ".")
    stamp.write_text(wanted)


def _run(*command: object, folder: Path | None = None) -> int:
    return subprocess.run([str(part) for part in command], cwd=folder, check=False).returncode


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("FRPS Desktop needs Python 3.11 or later.")
    command, rest = arguments[0] if arguments else "", arguments[1:]
    if command in ("-h", "--help"):
        print(__doc__)
        return 0
    set_up(GROUPS.get(command, "app"))
    if command == "test":
        return _run(PYTHON, "-m", "pytest", "-q", "-n", min(os.cpu_count() or 1, 4), *rest, folder=ROOT)
    if command == "bench":
        return _run(PYTHON, "-m", "tests.benchmarks", *rest, folder=ROOT)
    if command == "lint":
        checks = (["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"], ["lint-imports"])
        return max(abs(_run(SCRIPTS / tool, *options, folder=ROOT)) for tool, *options in checks)
    if command in ("windows", "linux"):
        return _run(PYTHON, "-m", f"installer.build_{command}", *rest, folder=ROOT)
    if command == "wine":
        return _run(PYTHON, "-m", "installer.wine", *rest, folder=ROOT)
    if command == "frps":
        return _run(PYTHON, "-m", "frps_desktop", *rest)
    return _run(PYTHON, "-m", "frps_desktop.ui.start", *arguments)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
