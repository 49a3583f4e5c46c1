"""Folders that a program keeps in step with a server. It may replace a study at any moment."""

import os
import re
from pathlib import Path

from frps_desktop.base.language import Text

_ONEDRIVE_VARIABLES = ("OneDrive", "OneDriveCommercial", "OneDriveConsumer")
_FOLDER_NAMES = {
    "OneDrive": r"OneDrive( ?- ?.+)?",
    "SharePoint": r"SharePoint( - .+)?",
    "Dropbox": r"Dropbox( \(.+\))?|.+ Dropbox",
    "Google Drive": r"Google ?Drive(-.+)?|My Drive|Mon Drive|Shared drives|Drive partagés",
    "iCloud": r"iCloud ?Drive",
    "Nextcloud": r"Nextcloud\d*",
    "ownCloud": r"ownCloud\d*",
    "kDrive": r"kDrive\d*",
    "pCloud": r"pCloud ?Drive",
    "Box": r"Box( Sync)?",
}


def _onedrive_folders() -> list[Path]:
    """Return the folders that Windows names, with the organisation's libraries that lie beside them."""
    folders = [Path(value).resolve() for name in _ONEDRIVE_VARIABLES if (value := os.environ.get(name))]
    # The Teams and SharePoint libraries of "OneDrive - Acme" are under "Acme".
    libraries = [folder.parent / name for folder in folders if (name := folder.name.partition(" - ")[2])]
    return folders + libraries


def service_holding(study: Path) -> str | None:
    """Return the name of the service that synchronises the study's folder, if one is recognised."""
    study = study.resolve()
    if any(study.is_relative_to(folder) for folder in _onedrive_folders()):
        return "OneDrive"
    for service, pattern in _FOLDER_NAMES.items():
        if any(re.fullmatch(pattern, name, re.IGNORECASE) for name in study.parent.parts):
            return service
    return None


def synchronisation_warning(study: Path) -> Text | None:
    service = service_holding(study)
    if service is None:
        return None
    return Text(
        "{file} is in a {service} folder. Its members' data and its backups leave this computer, and "
        "synchronisation may replace it while it is open. Never open it on two computers at once, and prefer "
        "a folder that is not synchronised.",
        file=study.name,
        service=service,
    )
