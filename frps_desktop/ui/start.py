"""The `frps-desktop` command."""

import os
import subprocess
import sys
from pathlib import Path

import click

from frps_desktop import blas
from frps_desktop.i18n import set_language, tr
from frps_desktop.user import system_language
from frps_desktop.version import __version__

_OPEN_A_SCREEN = "from PySide6.QtGui import QGuiApplication; QGuiApplication([])"


def screen_problem() -> str | None:
    """Qt aborts the process when it finds no screen, so we ask first."""
    if sys.platform != "linux" or os.environ.get("QT_QPA_PLATFORM", "xcb") not in ("xcb", "wayland"):
        return None
    if not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        return tr("There is no screen to open the window on.")
    if getattr(sys, "frozen", False):
        return None
    if subprocess.run([sys.executable, "-c", _OPEN_A_SCREEN], capture_output=True, check=False).returncode:
        return tr(
            "The screen cannot be opened. On Debian or Ubuntu, Qt needs these packages: {packages}.",
            packages="libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0 libxkbcommon-x11-0 libegl1",
        )
    return None


@click.command(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="FRPS Desktop")
@click.argument("study", required=False, type=click.Path(path_type=Path, readable=False))
def main(study: Path | None) -> None:
    """Open FRPS Desktop, on STUDY if given."""
    blas.keep_to_one_thread()
    set_language(system_language())
    if problem := screen_problem():
        beside = Path(sys.executable).with_name("frps")
        advice = tr(
            "The command line needs none: try “{frps} demo demo”, then “{frps} run demo/2025”.",
            frps=beside if beside.exists() else "frps",
        )
        click.echo(f"{problem}\n{advice}", err=True)
        sys.exit(2)

    from frps_desktop.ui.application import run_application

    sys.exit(run_application(study))


if __name__ == "__main__":
    main()
