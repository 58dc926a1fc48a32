"""The compiled kernels, and the choice among the builds of the vector kernels."""

import os
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

if find_spec(f"{__name__}.cpu") is None:
    raise ImportError(
        f"The compiled kernels are missing from {Path(__file__).parents[1]}. If that is a source "
        'checkout, it hides any installed copy: run "pip install -e ." there, or work from '
        "another folder."
    )

from .cpu import instruction_sets


def _module_name(kernel: str, instruction_set: str) -> str:
    return f"{__name__}.{kernel}_{instruction_set}"


AVAILABLE = tuple(name for name in instruction_sets() if find_spec(_module_name("paper", name)))
_ASKED = os.environ.get("PAVEDP_KERNEL", "").strip().lower() or AVAILABLE[-1]
IN_USE = _ASKED if _ASKED in AVAILABLE else AVAILABLE[-1]
# Raised on first use, not on import, so that the command line can show it as bad input.
REFUSAL = (
    ""
    if _ASKED in AVAILABLE
    else f'PAVEDP_KERNEL is "{_ASKED}", but this machine can run only {", ".join(AVAILABLE)}. '
    "Set it to one of those, or unset it."
)

if TYPE_CHECKING:
    from . import paper
    from . import sections as lanes
else:
    lanes, paper = (import_module(_module_name(name, IN_USE)) for name in ("sections", "paper"))

__all__ = ["AVAILABLE", "IN_USE", "REFUSAL", "lanes", "paper"]
