"""Builds the Linux bundle, which needs no Python. It runs on Debian or Ubuntu."""

import json
import re
import shutil
import subprocess
import sysconfig
from importlib.metadata import distributions
from pathlib import Path

from installer.common import BUILD, DIST, ICON, INSTALLER, NAME, REQUIREMENTS, report, run_module
from installer.notices import write_notices


def _normalised(name: str) -> str:
    return re.sub(r"[-_.]+", "-", name).lower()


def _system_licences(binaries: list[str]) -> dict[str, Path]:
    """Of the system's libraries that PyInstaller copied in."""
    patterns = [f"*/{Path(path).name}" for path in binaries if path.startswith(("/lib", "/usr/lib"))]
    found = subprocess.run(["dpkg", "--search", *patterns], capture_output=True, text=True, check=False)
    packages = sorted({line.split(":")[0] for line in found.stdout.splitlines()})
    return {name: path for name in packages if (path := Path("/usr/share/doc", name, "copyright")).exists()}


def main() -> None:
    work = BUILD / "linux"
    shutil.rmtree(work, ignore_errors=True)
    work.mkdir(parents=True)
    folders = [f"--workpath={work / 'work'}", f"--distpath={work}"]
    run_module("PyInstaller", "--log-level=ERROR", *folders, INSTALLER / "linux.spec")
    bundle = work / "frps-desktop"
    (bundle / "frps-desktop").symlink_to("frps")
    shutil.copy(ICON, bundle)
    shipped = {line.split("==")[0] for line in REQUIREMENTS.read_text().splitlines()} | {"pyinstaller"}
    licences = {"Python": Path(sysconfig.get_path("stdlib"), "LICENSE.txt")}
    licences |= _system_licences(json.loads((work / "binaries.json").read_text()))
    write_notices(bundle, (each for each in distributions() if _normalised(each.name) in shipped), licences)
    DIST.mkdir(exist_ok=True)
    report(Path(shutil.make_archive(str(DIST / f"{NAME}-linux"), "gztar", work, bundle.name)))


if __name__ == "__main__":
    main()
