# PyInstaller's recipe for the Linux bundle. build_linux.py runs it.
import json
import pkgutil
import re
from pathlib import Path

import PySide6
from PyInstaller.utils.hooks import collect_data_files, collect_submodules

from installer.common import BUILD, INSTALLER, QT_MODULES, ROOT

UNUSED = re.compile(
    r"plugins/(generic|egl|platformthemes|tls|network)|libq(eglfs|linuxfb|vnc|vkkhr|minimal|gif|icns|tga|tiff|wbmp|webp|pdf)"
    r"|libQt6(EglF|Network|Qml|Quick|Pdf|Virtual)|Qt/translations/(?!qtbase_fr)|locale-data/(?!root|fr|en)"
)
other_qt = [m.name for m in pkgutil.iter_modules(PySide6.__path__) if m.name[:2] == "Qt" and m.name not in QT_MODULES]

analysis = Analysis(
    [str(INSTALLER / "linux_entry.py")],
    pathex=[str(ROOT)],
    datas=[(str(ROOT / name), f"frps_desktop/{name}") for name in ("resources", "db", "docs/guide")]
    + collect_data_files("font_source_sans_pro", includes=["**/*-Bold.ttf", "**/*-Regular.ttf"]),
    # Parts, reports and pages are found at run time.
    hiddenimports=[*collect_submodules("frps_desktop"), "font_source_sans_pro"],
    excludes=[f"PySide6.{name}" for name in other_qt]
    + ["tkinter", "readline", "pytest", "hypothesis", "mypy", "pip", "setuptools", "pyqtgraph.opengl", "rich", "pygments"],
)
binaries = [entry for entry in analysis.binaries if not UNUSED.search(entry[0])]
datas = [entry for entry in analysis.datas if not UNUSED.search(entry[0])]
(BUILD / "linux" / "binaries.json").write_text(json.dumps([source for _, source, _ in binaries]))
program = EXE(PYZ(analysis.pure), analysis.scripts, exclude_binaries=True, name="frps")
COLLECT(program, binaries, datas, name="frps-desktop")
