"""How the workbook's cells look."""

from typing import Any

from ..._model.digits import MOST_DECIMALS, decimals_for
from ..listing import Number
from ..palette import BANDS, GREY, INK, series, tint


def figure_style(decimals: int) -> str:
    return f"figure {decimals}"


def style_of(number: Number) -> str:
    if number.kind != "figure":
        return number.kind
    own = number.decimals
    return figure_style(decimals_for([number.value]) if own is None else own)


_NUMBER_FORMATS = {
    "year": "0",
    "count": "#,##0",
    "money": "#,##0",
    "chainage": "0.000",
    "share": "0.0%",
    "gap": "[=0]0%;[<0.0001]0.000000%;0.00%",
    **{figure_style(n): f"#,##0.{'0' * n}".rstrip(".") for n in range(MOST_DECIMALS + 1)},
}


def styles(treatments: int, condition_decimals: int) -> dict[str, dict[str, Any]]:
    """Return the properties of XlsxWriter's formats, by name."""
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
        "treated": {"bold": True, "border": 1},
    }
    for name in ("header", "header beside filter"):
        named[f"outlook {name}"] = named[name] | {"bg_color": GREY}
    for kind, number_format in _NUMBER_FORMATS.items():
        named[kind] = {"num_format": _padded(number_format)}
        named[f"total {kind}"] = named[kind] | total
        named[f"treated {kind}"] = named[kind] | named["treated"]
    condition_format = _padded(_NUMBER_FORMATS[figure_style(condition_decimals)])
    for band, colour in BANDS.items():
        named[band] = {"num_format": condition_format, "bg_color": tint(colour)}
    for k in range(treatments):
        named[f"treatment {k}"] = {"bg_color": tint(series(k)), "shrink": True}
    return named


def _padded(number_format: str) -> str:
    """Keep a number clear of the text to its right."""
    return ";".join(f"{case}_M" for case in number_format.split(";"))
