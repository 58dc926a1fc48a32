"""Where a doubt about the input goes: to the call that is collecting them, or else to Python."""

import warnings
from contextvars import ContextVar

from .errors import InputWarning

COLLECTED: ContextVar[list[str] | None] = ContextVar("pavedp_c_warnings", default=None)


def warn(message: str, category: type[Warning] = InputWarning) -> None:
    """Issue a warning, as if from the caller's caller."""
    collected = COLLECTED.get()
    if collected is None:
        warnings.warn(message, category, stacklevel=3)
    elif message not in collected:
        collected.append(message)
