"""Holds a file from another process, as a spreadsheet program does."""

import subprocess
import sys
from contextlib import contextmanager

_HOLD = """
import os, sys
if sys.platform == "win32":
    import _winapi
    share_reading_only = 1
    access = _winapi.GENERIC_READ | _winapi.GENERIC_WRITE
    _winapi.CreateFile(sys.argv[1], access, share_reading_only, 0, _winapi.OPEN_EXISTING, 0, 0)
else:
    os.open(sys.argv[1], os.O_RDWR)
print("held", flush=True)
sys.stdin.read()
"""


@contextmanager
def open_in_office(path, marker="~${name}"):
    lock_file = path.with_name(marker.format(name=path.name))
    lock_file.write_text("someone")
    command = [sys.executable, "-c", _HOLD, str(path)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as holder:
        assert holder.stdout.readline() == "held\n"
        yield
    lock_file.unlink()
