"""The `frps-desktop` command. Libraries are imported inside `main`, which reports one that is broken."""

import sys
from pathlib import Path

from frps_desktop.base import blas
from frps_desktop.base.language import set_language, tr
from frps_desktop.base.user import system_language
from frps_desktop.ui.shell.failed_start import report_failed_start, say_without_a_window, screen_problem
from frps_desktop.version import __version__


def _open_window(study: Path | None) -> int:
    if problem := screen_problem():
        beside = Path(sys.executable).with_name("frps")
        advice = tr(
            "The command line needs none: try “{frps} demo demo”, then “{frps} run demo/2025”.",
            frps=beside if beside.exists() else "frps",
        )
        print(f"{problem}\n{advice}", file=sys.stderr)
        return 2

    from frps_desktop.ui.shell.application import run_application

    return run_application(study)


def _run_command() -> int:
    import click

    @click.command(context_settings={"help_option_names": ["-h", "--help"]})
    @click.version_option(__version__, prog_name="FRPS Desktop")
    @click.argument("study", required=False, type=click.Path(path_type=Path, readable=False))
    def command(study: Path | None) -> int:
        """Open FRPS Desktop, on STUDY if given."""
        return _open_window(study)

    try:
        # A study's name is no pattern, whatever brackets it holds.
        return command.main(standalone_mode=False, windows_expand_args=False)
    except click.ClickException as error:
        if sys.stderr is None:
            say_without_a_window(error.format_message())
        error.show()
        return error.exit_code
    except click.Abort:
        return 1


def main() -> None:
    try:
        blas.keep_to_one_thread()
        set_language(system_language())
        status = _run_command()
    except Exception as error:
        report_failed_start(error)
        status = 1
    sys.exit(status)


if __name__ == "__main__":
    main()
