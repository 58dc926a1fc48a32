"""The errors and the warning that callers can catch."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches


class InputError(ValueError):
    """A file, table or setting is wrong. The message gives the place, cause and remedy."""


class InfeasibleError(Exception):
    """It is proven that no plan can meet the limits.

    `limits` names the limits in conflict and `sections` the sections that no schedule suits.
    """

    def __init__(
        self, message: str, limits: Sequence[str] = (), sections: Sequence[str] = ()
    ) -> None:
        super().__init__(message)
        self.limits = tuple(limits)
        self.sections = tuple(sections)


class StoppedError(Exception):
    """The search stopped before it found a plan. One may still exist."""


class InputWarning(UserWarning):
    """Input was usable, but a default was used, a row skipped or a value looks wrong."""


def suggestion(name: str, known: Iterable[str]) -> str:
    """Return a sentence that offers the known name nearest to `name`."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    nearest = get_close_matches(name.casefold(), by_folded, n=1, cutoff=0.0)
    return f'Did you mean "{by_folded[nearest[0]]}"?' if nearest else ""


def listed(names: Sequence[str], most: int = 5) -> str:
    """Return the first few names, and a count of the rest."""
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"
