"""Cells as SpreadsheetML. Text is always an inline string, so it is never a formula."""

import math
import re
from typing import Any

from ..listing import Entry, Kind, Number
from ..palette import BANDS, INK, series, tint
from .package import StyleNumbers

BLANK = "<c/>"

_MOST_CHARACTERS = 32_767
_NUMBER_FORMATS: dict[Kind, str] = {
    "year": "0",
    "count": "#,##0",
    "money": "#,##0",
    "condition": "#,##0.00",
    "fine": "#,##0.0000",
    "share": "0.0%",
    "ratio": "General",
}
# What XML cannot hold, and text that would be read as the escape for such a character.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
# No leading zeros, and no more digits than a spreadsheet keeps: 007 is a code.
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?([eE][-+][0-9]{2})?")
_MAYBE_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")


def styles(treatments: int, condition_decimals: int) -> dict[str, dict[str, Any]]:
    header = {"bold": True, "font_color": "#ffffff", "bg_color": INK}
    total = {"bold": True, "top": 1}
    named: dict[str, dict[str, Any]] = {
        "title": {"bold": True, "font_size": 15},
        "heading": {"bold": True, "font_size": 12},
        "note": {"italic": True},
        "text": {"valign": "top"},
        "prose": {"valign": "top", "text_wrap": True},
        "text right": {"align": "right"},
        "header": header,
        "header right": header | {"align": "right"},
        "total text": total,
    }
    for kind, number_format in _NUMBER_FORMATS.items():
        named[kind] = {"num_format": number_format, "align": "right"}
        named[f"total {kind}"] = named[kind] | total
    for band, colour in BANDS.items():
        named[band] = {"num_format": f"{0:.{condition_decimals}f}", "bg_color": tint(colour)}
        named[f"{band} treated"] = named[band] | {"bold": True, "border": 1}
    for k in range(treatments):
        named[f"treatment {k}"] = {"bg_color": tint(series(k)), "shrink": True}
    return named


def text_cell(text: str, style: int = 0) -> str:
    if not text:
        return f'<c s="{style}"/>' if style else BLANK
    text = text[:_MOST_CHARACTERS].replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    if "_x" in text or not text.isprintable():
        text = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
    styled = f' s="{style}"' if style else ""
    spaced = ' xml:space="preserve"' if text != text.strip() else ""
    return f'<c{styled} t="inlineStr"><is><t{spaced}>{text}</t></is></c>'


def number_cell(value: float, style: int) -> str:
    return f'<c s="{style}"><v>{value:.17g}</v></c>' if math.isfinite(value) else BLANK


def entry_cell(entry: Entry, numbers: StyleNumbers, text_style: str, is_total: bool) -> str:
    if isinstance(entry, Number):
        return number_cell(entry.value, numbers["total " * is_total + entry.kind])
    return text_cell(entry, numbers["total text" if is_total else text_style])


def column_cells(texts: list[str]) -> list[str]:
    """Return an input column's cells: numbers if all of them plainly are, otherwise text."""
    distinct = set(texts) - {""}
    if _are_numbers(distinct):
        cells = {text: f"<c><v>{text}</v></c>" for text in distinct}
    else:
        cells = {text: text_cell(text) for text in distinct}
    cells[""] = BLANK
    return list(map(cells.__getitem__, texts))


def _are_numbers(texts: set[str]) -> bool:
    if not all(map(_PLAIN_NUMBER.fullmatch, texts)):
        return False
    # Beside decimal commas, 1.234 is over a thousand.
    pointed = [text for text in texts if "." in text]
    return not pointed or not all(map(_MAYBE_THOUSANDS.fullmatch, pointed))
