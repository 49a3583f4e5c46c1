"""Builds the Windows installer and the portable zip. It runs on Debian or Ubuntu, with the `nsis` package."""

import hashlib
import shutil
import subprocess
import urllib.request
import zipfile
from importlib.metadata import distributions
from pathlib import Path

import click
import pefile
from PySide6.QtCore import QSize
from PySide6.QtGui import QImageReader

from frps_desktop.version import __version__
from installer.common import (
    BUILD,
    DIST,
    ICON,
    INSTALLER,
    NAME,
    QT_MODULES,
    REQUIREMENTS,
    ROOT,
    install_for_windows,
    report,
)
from installer.notices import write_notices

PYTHON_URL = "https://www.python.org/ftp/python/3.12.10/python-3.12.10-embed-amd64.zip"
PYTHON_SHA256 = "4acbed6dd1c744b0376e3b1cf57ce906f9dc9e95e68824584c8099a63025a3c3"
RUNTIME = "frps-runtime"
QT_PLUGINS = ("qwindows", "qoffscreen", "qmodernwindowsstyle", "qsvg", "qsvgicon", "qico")
# -s keeps out any library that another Python has put in the user's own folder.
SCRIPTS = {
    "frps.cmd": f'@"%~dp0{RUNTIME}\\python.exe" -s -m frps_desktop %*',
    "FRPS Desktop.cmd": f'@start "" "%~dp0{RUNTIME}\\pythonw.exe" -s -m frps_desktop.ui.start %*',
}


def check_official(archive: Path) -> None:
    found = hashlib.sha256(archive.read_bytes()).hexdigest()
    if found != PYTHON_SHA256:
        raise click.ClickException(f"{archive} is not {PYTHON_URL}: its SHA-256 is {found}.")


def _downloaded_python() -> Path:
    archive = BUILD / Path(PYTHON_URL).name
    if not archive.exists():
        try:
            with urllib.request.urlopen(PYTHON_URL, timeout=60) as response:
                archive.write_bytes(response.read())
        except OSError as error:
            raise click.ClickException(
                f"Cannot download {PYTHON_URL} ({error}). Give it with --python."
            ) from error
    return archive


def _install_libraries(runtime: Path) -> Path:
    libraries = runtime / "Lib" / "site-packages"
    install_for_windows(libraries, "-r", REQUIREMENTS, ROOT)
    (search_path,) = runtime.glob("python*._pth")
    search_path.write_text(f"{search_path.stem}.zip\n.\nLib\\site-packages\nimport site\n")
    # These name the build machine's folders.
    shutil.rmtree(libraries / "bin")
    for record in libraries.glob("frps_desktop-*.dist-info/*.json"):
        record.unlink()
    return libraries


def _imported_by(binary: Path) -> set[str]:
    with pefile.PE(binary, fast_load=True) as image:
        image.parse_data_directories([pefile.DIRECTORY_ENTRY["IMAGE_DIRECTORY_ENTRY_IMPORT"]])
        return {entry.dll.decode().lower() for entry in getattr(image, "DIRECTORY_ENTRY_IMPORT", ())}


def _trim_qt(qt: Path) -> None:
    """Keep our modules and plugins, and every library that they load."""
    libraries = {path.name.lower(): path for path in qt.glob("*.dll")}
    waiting = [qt / f"{name}.pyd" for name in QT_MODULES]
    waiting += [next(qt.glob(f"plugins/*/{name}.dll")) for name in QT_PLUGINS]
    kept = {*qt.glob("*.py"), *qt.glob("support/*.py"), qt / "translations" / "qtbase_fr.qm"}
    while waiting:
        binary = waiting.pop()
        if binary not in kept:
            kept.add(binary)
            waiting += [libraries[name] for name in _imported_by(binary) & libraries.keys()]
    for path in sorted(qt.rglob("*"), reverse=True):
        if path.is_file() and path not in kept:
            path.unlink()
        elif path.is_dir() and not any(path.iterdir()):
            path.rmdir()


def _trim_others(libraries: Path) -> None:
    for folder in [libraries / "pip", libraries / "pyqtgraph" / "examples", *libraries.glob("*/**/tests")]:
        shutil.rmtree(folder, ignore_errors=True)
    for locale in libraries.glob("babel/locale-data/*.dat"):
        if locale.stem.split("_")[0] not in ("root", "fr", "en"):
            locale.unlink()


def _write_icon(path: Path) -> None:
    reader = QImageReader(str(ICON))
    reader.setScaledSize(QSize(128, 128))
    if not reader.read().save(str(path)):
        raise click.ClickException(f"Cannot write {path}.")


@click.command(help=__doc__)
@click.option(
    "--python", type=click.Path(exists=True, path_type=Path), help="The embeddable zip, if already at hand."
)
@click.option(
    "--trial",
    is_flag=True,
    help="Accept any embeddable Python 3.12. The files are named so: do not ship them.",
)
def main(python: Path | None, trial: bool) -> None:
    if not shutil.which("makensis"):
        raise click.ClickException("makensis is missing: install the nsis package.")
    stage = BUILD / "windows" / "FRPS Desktop"
    shutil.rmtree(stage.parent, ignore_errors=True)
    stage.mkdir(parents=True)
    archive = python or _downloaded_python()
    if not trial:
        check_official(archive)
    with zipfile.ZipFile(archive) as content:
        content.extractall(stage / RUNTIME)
    libraries = _install_libraries(stage / RUNTIME)
    write_notices(stage, distributions(path=[str(libraries)]), {"Python": stage / RUNTIME / "LICENSE.txt"})
    _trim_qt(libraries / "PySide6")
    _trim_others(libraries)
    _write_icon(stage / RUNTIME / "frps.ico")
    for name, line in SCRIPTS.items():
        (stage / name).write_text(f"{line}\n", newline="\r\n")
    DIST.mkdir(exist_ok=True)
    base = DIST / f"{NAME}-windows{'-trial' * trial}"
    setup = Path(f"{base}-setup.exe")
    definitions = {"STAGE": stage, "RUNTIME": RUNTIME, "VERSION": __version__, "OUTPUT": setup}
    options = [f"-D{name}={value}" for name, value in definitions.items()]
    subprocess.run(
        ["makensis", "-V2", "-INPUTCHARSET", "UTF8", *options, INSTALLER / "windows.nsi"], check=True
    )
    report(setup, Path(shutil.make_archive(f"{base}-portable", "zip", stage.parent, stage.name)))


if __name__ == "__main__":
    main()
