"""Pseudonyms: a keyed hash of the identifier (HMAC-SHA-256), under a key that is never stored.

A plain hash would not do, since anyone could hash every staff number and look for it.
"""

import base64
import hashlib
import hmac
import re
import secrets

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text

SECRET_PREFERENCE = "pseudonyms"
SHORTEST_SECRET = 12
_BYTES_OF_A_PSEUDONYM = 10
_PSEUDONYM = re.compile(r"P-[A-Z2-7]{16}")


def is_pseudonym(identifier: str) -> bool:
    return _PSEUDONYM.fullmatch(identifier) is not None


class Pseudonyms:
    def __init__(self, secret: str, former: dict[str, str] | None) -> None:
        """`former` is the `record` that the study kept when a secret phrase was last used."""
        self.record = former
        """The salt, and a value that shows a mistyped phrase. Neither gives the key."""
        if not secret:
            self._key = secrets.token_bytes(32)
            return
        if len(secret) < SHORTEST_SECRET:
            raise InputError(
                Text("A secret phrase needs at least {count} characters.", count=SHORTEST_SECRET)
            )
        salt = former["salt"] if former else secrets.token_hex(16)
        # scrypt makes each guess at the phrase slow.
        derived = hashlib.scrypt(
            secret.encode(), salt=salt.encode(), n=2**15, r=8, p=1, maxmem=2**26, dklen=36
        )
        self._key = derived[:32]
        self.record = {"salt": salt, "check": derived[32:].hex()}
        if former and former != self.record:
            raise InputError(Text("This is not the secret phrase that was used before in this study."))

    def of(self, identifier: str) -> str:
        """A pseudonym stays as it is, so that closings treated at different times can still match."""
        if is_pseudonym(identifier):
            return identifier
        digest = hmac.digest(self._key, identifier.encode(), "sha256")
        return f"P-{base64.b32encode(digest[:_BYTES_OF_A_PSEUDONYM]).decode()}"
