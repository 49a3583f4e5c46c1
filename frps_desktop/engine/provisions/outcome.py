"""A provision is either computed, or absent with its reason. It is never zero for want of an input."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from frps_desktop.base.errors import InputError, Message
from frps_desktop.base.language import Words

S = TypeVar("S")
T = TypeVar("T")


class MissingInput(InputError):
    """An input that was not given, as opposed to a wrong one: the run goes on."""


@dataclass(frozen=True)
class NotComputed:
    problems: tuple[Message, ...]
    is_refusal: bool = False
    """Whether an input is wrong rather than missing."""

    @property
    def reason(self) -> Words:
        return self.problems[0].text


def attempt(compute: Callable[[S], T], source: S) -> T | NotComputed:
    try:
        return compute(source)
    except InputError as error:
        return NotComputed(error.problems, is_refusal=not isinstance(error, MissingInput))
