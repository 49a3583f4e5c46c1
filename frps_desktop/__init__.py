"""The year-end closing of a French occupational pension fund (FRPS)."""

from frps_desktop.version import __version__

__all__ = ["__version__"]
