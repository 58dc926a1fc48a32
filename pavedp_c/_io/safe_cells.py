"""Keeps a spreadsheet from running the text in a CSV cell as a formula.

One that splits rows at semicolons or tabs overlooks the quotes around a cell. It starts a new cell
after each of those marks and each line break, so those places are guarded as the start is.
"""

import re

# Text that only looks guarded gets one more apostrophe, so that the inverse is exact.
_STARTS = (
    r"\A{}(?=[' \u3000]*+[-=+@＝＋－＠\t\r\n])",
    r"""(?<=[;\t\r\n]){}(?=[' \u3000"]*+[-=+@＝＋－＠])""",
)
_NEEDS_GUARD = re.compile("|".join(start.format("") for start in _STARTS))
_GUARD = re.compile("|".join(start.format("'") for start in _STARTS))


def guarded(text: str) -> str:
    """Return `text`, with an apostrophe before each part that a spreadsheet would run."""
    return _NEEDS_GUARD.sub("'", text)


def unguarded(cell: str) -> str:
    """Return the text that `guarded` turned into `cell`."""
    return _GUARD.sub("", cell)
