"""The Linux bundle's one program: `frps-desktop` is a link to `frps`."""

import sys
from pathlib import Path

if __name__ == "__main__":
    if Path(sys.argv[0]).name == "frps-desktop":
        from frps_desktop.ui.start import main as open_window

        open_window()
    else:
        from frps_desktop.cli import main

        main()
