"""A short proof of which inputs gave a result."""

import hashlib
import json

from frps_desktop.closing.model import Closing


def fingerprint(closing: Closing) -> str:
    """SHA-256 of every input that is not at its default, and of the datasets."""
    content = [closing.document(), [dataset.fingerprint for dataset in closing.data]]
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
