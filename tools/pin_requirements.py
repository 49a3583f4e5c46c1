"""Rewrites `installer/requirements-*.txt` from `pyproject.toml`, for every platform. It needs uv."""

import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
EXTRAS = {
    "app": [],
    "test": ["--extra=test"],
    # cashflower asks for exact older versions of numpy and pandas. Every peer is measured on ours.
    "bench": ["--extra=bench", "--override=installer/requirements-app.txt"],
    "build": ["--extra=build"],
    "lint": ["--extra=test", "--extra=lint"],
}


def main() -> None:
    for group, extras in EXTRAS.items():
        target = f"installer/requirements-{group}.txt"
        same_versions = [] if group == "app" else ["--constraint=installer/requirements-app.txt"]
        options = ["--quiet", "--universal", "--python-version=3.11", "--no-header", "--no-annotate"]
        command = ["uv", "pip", "compile", "pyproject.toml", *options, *extras, *same_versions, "-o", target]
        subprocess.run(command, cwd=ROOT, check=True)


if __name__ == "__main__":
    main()
