"""python -m tests.benchmarks [NAME...] prints a Markdown table of the speed goals, met or missed."""

import compileall
import os
import sys
import tempfile
from importlib import import_module
from pathlib import Path

import click

import frps_desktop
from frps_desktop.base import blas
from tests.benchmarks.harness import HEADER, machine

NAMES = sorted(path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py"))


@click.command(context_settings={"help_option_names": ["-h", "--help"]})
@click.argument("names", nargs=-1, type=click.Choice(NAMES))
def main(names):
    """Measure these subjects, or all. A wrong result is an error; a missed goal is only reported."""
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    blas.keep_to_one_thread()
    # As it is once installed, even where Python is told to keep no bytecode.
    compileall.compile_dir(frps_desktop.__path__[0], quiet=2)
    sys.stdout.reconfigure(encoding="utf-8", line_buffering=True)
    print(f"{machine()}\n\n{HEADER}")
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["FRPS_HOME"] = scratch
        for name in names or NAMES:
            for row in import_module(f"tests.benchmarks.bench_{name}").rows(Path(scratch)):
                print(row)


if __name__ == "__main__":
    main()
