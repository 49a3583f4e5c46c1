"""A make-believe Windows workstation in one folder: Wine, Windows Python and our libraries.

Nothing is installed on the machine itself, and each step is done once.
"""

import hashlib
import os
import re
import shutil
import subprocess
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import click
import pefile

from installer.common import INSTALLER, WINDOWS_PYTHON, install_for_windows

DEBIAN_SUITE = "trixie"
"""The first Debian that has Wine 10."""
DEBIAN_PACKAGES = ("wine64", "fonts-wine", "patchelf", "binutils-mingw-w64-x86-64")
DEBIAN_KEYS = "/usr/share/keyrings/debian-archive-keyring.gpg"
COLOUR_FUNCTIONS = (
    "OpenColorProfileW",
    "CloseColorProfile",
    "GetColorProfileFromHandle",
    "WcsCreateIccProfile",
)
_NO_DOWNLOADS = "mscoree,mshtml,winemenubuilder.exe="
"""Wine would offer to download .NET and a browser, and would add to the desktop's menus."""


def windows_path(path: Path) -> str:
    """Wine shows the machine's whole disk as drive Z."""
    return "Z:" + str(path).replace("/", "\\")


def _run(*command: object) -> str:
    done = subprocess.run([str(part) for part in command], capture_output=True, text=True, check=False)
    if done.returncode:
        raise click.ClickException(f"{command[0]} failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
    return done.stdout


def _debian_mirror() -> str:
    mirrors = _run("apt-get", "indextargets", "--format", "$(REPO_URI)", "Label: Debian").split()
    if not mirrors:
        raise click.ClickException("This needs a Debian machine, on which apt-get update has been run.")
    return mirrors[0]


@dataclass(frozen=True)
class Workstation:
    folder: Path

    @property
    def _debian(self) -> Path:
        return self.folder / "debian"

    @property
    def _debian_libraries(self) -> Path:
        return self._debian / "usr" / "lib" / "x86_64-linux-gnu"

    @property
    def _debian_loader(self) -> Path:
        return self._debian_libraries / "ld-linux-x86-64.so.2"

    @property
    def _wine_programs(self) -> Path:
        return self._debian / "usr" / "lib" / "wine"

    @property
    def _python(self) -> Path:
        return self.folder / "python"

    @property
    def _libraries(self) -> Path:
        return self._python / "Lib" / "site-packages"

    def set_up(self) -> None:
        requirements = (INSTALLER / "requirements-test.txt").read_text()
        self._once("Wine", " ".join(DEBIAN_PACKAGES), self._unpack_wine)
        self._once("Windows Python", WINDOWS_PYTHON + requirements, self._install_python)
        self._once("Drive C", " ".join(DEBIAN_PACKAGES), self._make_drive_c)

    def _once(self, name: str, recipe: str, step: Callable[[], None]) -> None:
        stamp = self.folder / f"{name}.stamp"
        wanted = hashlib.sha256(f"{self.folder}{recipe}".encode()).hexdigest()
        if not stamp.exists() or stamp.read_text() != wanted:
            click.echo(f"Setting up {name} in {self.folder}")
            self.folder.mkdir(parents=True, exist_ok=True)
            step()
            stamp.write_text(wanted)

    def _download_debian_packages(self) -> list[Path]:
        """Use the machine's mirror, with lists of our own, so that its installed packages are left alone."""
        apt = self.folder / "apt"
        shutil.rmtree(apt, ignore_errors=True)
        for name in ("lists/partial", "archives/partial", "none"):
            (apt / name).mkdir(parents=True)
        (apt / "status").touch()
        (apt / "sources.list").write_text(
            f"deb [signed-by={DEBIAN_KEYS}] {_debian_mirror()} {DEBIAN_SUITE} main\n"
        )
        places = {
            "Etc::SourceList": apt / "sources.list",
            "Etc::SourceParts": apt / "none",
            "State::Lists": apt / "lists",
            "State::Status": apt / "status",
            "Cache": apt,
        }
        options = [f"-oDir::{name}={path}" for name, path in places.items()]
        _run("apt-get", *options, "update")
        _run(
            "apt-get",
            *options,
            "install",
            "-y",
            "--download-only",
            "--no-install-recommends",
            *DEBIAN_PACKAGES,
        )
        return sorted(apt.glob("archives/*.deb"))

    def _debian_tool(self, name: str, *arguments: object) -> None:
        program = self._debian / "usr" / "bin" / name
        _run(self._debian_loader, "--library-path", self._debian_libraries, program, *arguments)

    def _unpack_wine(self) -> None:
        shutil.rmtree(self._debian, ignore_errors=True)
        for package in self._download_debian_packages():
            _run("dpkg-deb", "--extract", package, self._debian)
        # Wine starts its own programs, which need a newer C library than the machine may have.
        for name in ("wine64", "wineserver64"):
            program = self._wine_programs / name
            self._debian_tool("patchelf", "--set-interpreter", self._debian_loader, program)
            self._debian_tool("patchelf", "--force-rpath", "--set-rpath", self._debian_libraries, program)
        # Debian's own script looks for the server in /usr.
        (self._wine_programs / "wineserver64").replace(self._wine_programs / "wineserver")
        # Away from /usr, the server looks for its data one folder too deep.
        (self._debian / "usr" / "share" / "wine" / "wine").symlink_to(".")
        # Debian's package does this when it is installed: the mark makes zlib one of Wine's own libraries.
        zlib = (self._debian / "usr" / "x86_64-w64-mingw32" / "lib" / "zlib1.dll").read_bytes()
        marked = zlib[:64] + b"Wine builtin DLL".ljust(32, b"\0") + zlib[96:]
        (self._debian_libraries / "wine" / "x86_64-windows" / "zlib1.dll").write_bytes(marked)

    def _install_python(self) -> None:
        shutil.rmtree(self._python, ignore_errors=True)
        source = ["--override-channels", "--channel=conda-forge", "--platform=win-64"]
        _run(
            "micromamba",
            "create",
            "--yes",
            f"--prefix={self._python}",
            *source,
            f"python={WINDOWS_PYTHON}",
            "icu",
        )
        install_for_windows(self._libraries, "-r", INSTALLER / "requirements-test.txt")
        self._stand_in_for_icu()
        self._stand_in_for_colour_profiles()

    def _link(self, name: str, exports: Sequence[str], assembly: str = "") -> None:
        """Build a small Windows library beside Python."""
        source, code, definition = (self.folder / f"{name}{suffix}" for suffix in (".s", ".o", ".def"))
        source.write_text(assembly)
        definition.write_text("\n".join(["EXPORTS", *exports, ""]))
        self._debian_tool("x86_64-w64-mingw32-as", source, "-o", code)
        library = self._python / f"{name}.dll"
        self._debian_tool("x86_64-w64-mingw32-ld", "--shared", "--entry=0", code, definition, "-o", library)

    def _stand_in_for_icu(self) -> None:
        """Windows has ICU's functions under their plain names, and conda-forge adds the version to each."""
        (icu,) = (self._python / "Library" / "bin").glob("icuuc[0-9]*.dll")
        with pefile.PE(icu) as image:
            names = [symbol.name.decode() for symbol in image.DIRECTORY_ENTRY_EXPORT.symbols]
        versioned = filter(None, (re.fullmatch(r"(\w+)_\d+", name) for name in names))
        self._link("icuuc", [f"{name[1]} = {icu.stem}.{name[0]}" for name in versioned])
        for library in icu.parent.glob("icu[ud][ct][0-9]*.dll"):
            shutil.copy(library, self._python)

    def _stand_in_for_colour_profiles(self) -> None:
        """Wine lacks one of the functions that Qt links to. Each of ours answers 0: there is no profile."""
        labels = "".join(f".globl {name}\n{name}:\n" for name in COLOUR_FUNCTIONS)
        self._link("mscms", COLOUR_FUNCTIONS, f"{labels}xor %eax, %eax\nret\n")

    def _make_drive_c(self) -> None:
        shutil.rmtree(self.folder / "prefix", ignore_errors=True)
        command = [str(self._wine_programs / "wine64"), "wineboot", "--init"]
        # Wine complains of each folder that it has not made yet, and of having no 32-bit part.
        with self.running(), (self.folder / "wineboot.log").open("w") as log:
            subprocess.run(command, env=self._environment(), stdout=log, stderr=log, check=True)

    def _environment(self) -> dict[str, str]:
        return {
            "HOME": str(self.folder),
            "XDG_RUNTIME_DIR": str(self.folder),
            "PATH": os.defpath,
            "LC_ALL": "C.UTF-8",
            "WINEPREFIX": str(self.folder / "prefix"),
            "WINEDEBUG": "-all",
            "WINELOADER": str(self._wine_programs / "wine64"),
            "WINESERVER": str(self._wine_programs / "wineserver"),
            "WINEDLLOVERRIDES": _NO_DOWNLOADS,
        }

    @contextmanager
    def running(self) -> Iterator[None]:
        """Keep Wine's server for the duration, and then stop it with its services."""
        (self.folder / "prefix").mkdir(exist_ok=True)
        server = str(self._wine_programs / "wineserver")
        subprocess.run([server, "--persistent"], env=self._environment(), check=True)
        try:
            yield
        finally:
            for request in ("--kill", "--wait"):
                subprocess.run([server, request], env=self._environment(), check=False)

    def python(self, arguments: Sequence[str], folder: Path) -> int:
        """Run Windows Python in `folder`, and return its exit status."""
        variables = {
            "WINEPATH": windows_path(self._python / "Library" / "bin"),
            # numpy needs Microsoft's C library, and Qt our two stand-ins.
            "WINEDLLOVERRIDES": f"ucrtbase,mscms,icuuc=n,b;{_NO_DOWNLOADS}",
            "PYTHONPYCACHEPREFIX": windows_path(self.folder / "compiled"),
            # The tests draw offscreen. Wine passes on a QT_ variable only under this prefix.
            "WINEQT_QPA_FONTDIR": windows_path(self._debian / "usr" / "share" / "wine" / "fonts"),
        }
        command = [str(self._wine_programs / "wine64"), str(self._python / "python.exe"), "-s", *arguments]
        environment = self._environment() | variables
        return subprocess.run(command, cwd=folder, env=environment, check=False).returncode
