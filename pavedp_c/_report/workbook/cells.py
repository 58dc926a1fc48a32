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
    "ratio": "[=0]0;[<0.001]0.00E+00;#,##0.0000",
}
# What XML cannot hold, and text that would be read as the escape for such a character.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_NOT_PLAIN = ("&", "<", ">", "_x", " |", "| ", "||")
# No leading zeros, and no more digits than a spreadsheet keeps: 007 is a code.
_PLAIN_NUMBERS = re.compile(
    r"(?:-?+(?:0|[1-9][0-9]{0,14}+)(?:\.[0-9]++|)(?:[eE][-+][0-9]{2}|)\|)*+"
)
_MAYBE_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")


def styles(treatments: int, condition_decimals: int) -> dict[str, dict[str, Any]]:
    header = {"bold": True, "font_color": "#ffffff", "bg_color": INK}
    right = {"align": "right", "indent": 1}
    total = {"bold": True, "top": 1}
    named: dict[str, dict[str, Any]] = {
        "title": {"bold": True, "font_size": 15},
        "heading": {"bold": True, "font_size": 12},
        "note": {"italic": True},
        "text": {"align": "left"},
        "text right": right,
        "header": header,
        "header right": header | right,
        "header beside filter": header | right | {"indent": 2},
        "total text": total,
    }
    for kind, number_format in _NUMBER_FORMATS.items():
        named[kind] = {"num_format": _padded(number_format)}
        named[f"total {kind}"] = named[kind] | total
    condition_format = _padded("0." + "0" * condition_decimals)
    for band, colour in BANDS.items():
        named[band] = {"num_format": condition_format, "bg_color": tint(colour)}
        named[f"{band} treated"] = named[band] | {"bold": True, "border": 1}
    for k in range(treatments):
        named[f"treatment {k}"] = {"bg_color": tint(series(k)), "shrink": True}
    return named


def _padded(number_format: str) -> str:
    """Keep a number clear of the text to its right."""
    return ";".join(f"{case}_M" for case in number_format.split(";"))


def text_cell(text: str, style: int = 0) -> str:
    if not text:
        return f'<c s="{style}"/>' if style else BLANK
    text = text[:_MOST_CHARACTERS].replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    if "_x" in text or not text.isprintable():
        text = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
    styled = f' s="{style}"' if style else ""
    spaced = ' xml:space="preserve"' if text != text.strip() else ""
    return f'<c{styled} t="inlineStr"><is><t{spaced}>{text}</t></is></c>'


def text_cells(texts: list[str]) -> list[str]:
    """As `text_cell` for each, with one check for all where none needs escaping."""
    whole = "|".join(["", *texts, ""])
    is_odd = not whole.isprintable() or any(mark in whole for mark in _NOT_PLAIN)
    if is_odd or max(map(len, texts), default=0) > _MOST_CHARACTERS:
        return list(map(text_cell, texts))
    return [f'<c t="inlineStr"><is><t>{text}</t></is></c>' for text in texts]


def number_cell(value: float, style: int) -> str:
    return f'<c s="{style}"><v>{value:.17g}</v></c>' if math.isfinite(value) else BLANK


def entry_cell(entry: Entry, numbers: StyleNumbers, text_style: str, is_total: bool) -> str:
    if isinstance(entry, Number):
        return number_cell(entry.value, numbers["total " * is_total + entry.kind])
    return text_cell(entry, numbers["total text" if is_total else text_style])


def column_cells(texts: list[str]) -> list[str]:
    """Return an input column's cells: numbers if all of them plainly are, otherwise text."""
    distinct = list(set(texts) - {""})
    if _are_numbers(distinct):
        cells = {text: f"<c><v>{text}</v></c>" for text in distinct}
    else:
        cells = dict(zip(distinct, text_cells(distinct), strict=True))
    cells[""] = BLANK
    return list(map(cells.__getitem__, texts))


def _are_numbers(texts: list[str]) -> bool:
    whole = "|".join([*texts, ""])
    if whole.count("|") != len(texts) or not _PLAIN_NUMBERS.fullmatch(whole):
        return False
    # Beside decimal commas, 1.234 is over a thousand.
    return "." not in whole or any("." in t and not _MAYBE_THOUSANDS.fullmatch(t) for t in texts)
