"""What the user asks to be done to the members' data."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Request:
    erases: bool
    """Otherwise it pseudonymises."""
    identifiers: frozenset[str] | None = None
    """None stands for every member."""
    years: frozenset[int] | None = None
    """None stands for every closing, including those that were deleted."""
    secret: str = field(default="", repr=False)
    """A phrase from which the pseudonyms are derived. Without one, they are drawn at random."""

    def covers(self, year: int | None) -> bool:
        """What belongs to no year in particular is always covered."""
        return self.years is None or year is None or year in self.years
