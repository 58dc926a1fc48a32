"""Keeps a spreadsheet from running the text in a CSV cell as a formula."""

_STARTS_FORMULA = frozenset("=+-@\t\r\n＝＋－＠")


def guarded(text: str) -> str:
    """Return `text`, behind an apostrophe if a spreadsheet would run it."""
    return "'" + text if _needs_guard(text) else text


def unguarded(cell: str) -> str:
    """Return the text that `guarded` turned into `cell`."""
    return cell[1:] if cell.startswith("'") and _needs_guard(cell) else cell


def _needs_guard(text: str) -> bool:
    # Text that only looks guarded gets one more apostrophe, so that the inverse is exact.
    return text.lstrip("' \u3000")[:1] in _STARTS_FORMULA
