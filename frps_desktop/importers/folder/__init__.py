"""The closing folder: one closing as plain files."""

from frps_desktop.importers.folder.contents import CLOSING_FILE
from frps_desktop.importers.folder.reading import read_folder, read_rules
from frps_desktop.importers.folder.writing import write_folder

__all__ = ["CLOSING_FILE", "read_folder", "read_rules", "write_folder"]
