"""Runs inside Windows Python, and gives each working folder the attribute that Documents has.

As a pytest plugin it marks each test's folder. As a program it runs the self-test in marked folders.
"""

import ctypes
import stat
import sys
import tempfile
from pathlib import Path
from typing import Any
from unittest import mock

import pytest

_EVERYONE_READS = "D:(A;;GRGX;;;WD)"
_ACCESS_LIST = 4


def mark_read_only(folder: str) -> str:
    """Wine ignores a request for the attribute on a folder, but shows it on one whose mode is 555."""
    if sys.platform == "win32":
        security, descriptor = ctypes.windll.advapi32, ctypes.c_void_p()
        security.ConvertStringSecurityDescriptorToSecurityDescriptorW(
            _EVERYONE_READS, 1, ctypes.byref(descriptor), None
        )
        security.SetFileSecurityW(folder, _ACCESS_LIST, descriptor)
    if not getattr(Path(folder).stat(), "st_file_attributes", 0) & stat.FILE_ATTRIBUTE_READONLY:
        raise RuntimeError(f"{folder} did not get the read-only attribute, so the check would prove nothing.")
    return folder


@pytest.fixture(autouse=True)
def read_only_folder(tmp_path: Path) -> None:
    mark_read_only(str(tmp_path))


def main() -> None:
    from frps_desktop.cli import main as frps

    make_folder = tempfile.mkdtemp

    def make_marked_folder(*arguments: Any, **options: Any) -> str:
        return mark_read_only(make_folder(*arguments, **options))

    with mock.patch("tempfile.mkdtemp", make_marked_folder), mock.patch("sys.argv", ["frps", "self-test"]):
        frps()


if __name__ == "__main__":
    main()
