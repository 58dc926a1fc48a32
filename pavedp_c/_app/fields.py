"""The kinds of form field: how each shows a scenario's value, and reads what is typed."""

import json
import math
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple
from unicodedata import normalize

import pavedp_c as pv

_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([, ]\d{3})+(\.\d*)?")
_LARGEST_WHOLE = 1e15


class Kind(NamedTuple):
    show: Callable[[Any], str]
    read: Callable[[str], Any]


def _plain(number: float) -> float:
    return int(number) if number == int(number) and abs(number) < _LARGEST_WHOLE else number


def _read_number(text: str) -> float:
    text = normalize("NFKC", text).strip()
    with suppress(ValueError):
        number = float(re.sub("[, ]", "", text) if _GROUPED.fullmatch(text) else text)
        if math.isfinite(number):
            return _plain(number)
    if re.fullmatch(r"[-+]?[\d.]*,[\d,.]*", text):
        raise pv.InputError("Write decimals with a point, as in 4.5. A comma separates thousands.")
    raise pv.InputError("Give a number.")


def _show_number(number: float) -> str:
    return f"{_plain(number):,}" if abs(number) >= 10_000 else str(_plain(number))


def _read_percent(text: str) -> float:
    return _plain(float(f"{_read_number(text.removesuffix('%')) / 100:.14g}"))


def _show_percent(share: float) -> str:
    return _show_number(float(f"{100 * share:.14g}"))


def _read_formula(text: str) -> float | str:
    with suppress(pv.InputError):
        return _read_number(text)
    return _read_number(text) if re.fullmatch(r"[\d,. ]+", text) else text


def _show_formula(formula: float | str) -> str:
    return " ".join(formula.split("\n")) if isinstance(formula, str) else _show_number(formula)


def _by_year(one: Kind) -> Kind:
    """One value, or one for each year; or "today"."""

    def show(value: Any) -> str:
        if isinstance(value, list):
            return "; ".join(map(one.show, value))
        return value if isinstance(value, str) else one.show(value)

    def read(text: str) -> Any:
        if text.casefold() == "today":
            return "today"
        values = [one.read(part.strip()) for part in re.split(r"[;\t]", text) if part.strip()]
        return values[0] if len(values) == 1 else values

    return Kind(show, read)


def _read_span(text: str) -> list[int]:
    found = re.fullmatch(r"(\d{1,4})(?:\s*(?:to|-|–)\s*(\d{1,4}))?", text)
    if found is None:
        raise pv.InputError("Give the first and last year, as in 2030 to 2035.")
    return [int(found[1]), int(found[2] or found[1])]


def _read_where(text: str) -> dict[str, Any]:
    where = {}
    for test in filter(str.strip, text.split(";")):
        column, _, listed = (part.strip() for part in test.partition("="))
        values = [value.strip() for value in listed.split(",") if value.strip()]
        if not column or not values:
            raise pv.InputError("Give a column and its values, as in Class = Main, Collector.")
        where[column] = values[0] if len(values) == 1 else values
    return where


def _show_where(where: dict[str, Any]) -> str:
    lists = {column: x if isinstance(x, list) else [x] for column, x in where.items()}
    return "; ".join(f"{column} = {', '.join(map(str, x))}" for column, x in lists.items())


def _read_names(text: str) -> list[str] | None:
    with suppress(ValueError, TypeError):
        return list(map(str, json.loads(text))) or None
    raise pv.InputError("Choose from the list.")


_NUMBER, _PERCENT = Kind(_show_number, _read_number), Kind(_show_percent, _read_percent)
KINDS = {
    "text": Kind(str, str),
    "number": _NUMBER,
    "percent": _PERCENT,
    "formula": Kind(_show_formula, _read_formula),
    "yearly": _by_year(_NUMBER),
    "yearly_percent": _by_year(_PERCENT),
    "span": Kind(lambda years: "{} to {}".format(*years), _read_span),
    "where": Kind(_show_where, _read_where),
    "flag": Kind(lambda on: "yes" * on, lambda _: True),
    "names": Kind(json.dumps, _read_names),
}


def typed_value(kind: str, text: str) -> Any:
    """Return the value of what was typed; None for nothing, which removes the key."""
    return KINDS[kind].read(text.strip()) if text.strip() else None


def shown_text(kind: str, value: Any) -> str | None:
    """Return None for a value that this kind of field would change merely by holding it."""
    if value is None or value is False:
        return ""
    with suppress(TypeError, ValueError, AttributeError, LookupError, OverflowError):
        text = KINDS[kind].show(value)
        if _loosely(typed_value(kind, text)) == _loosely(value):
            return text
    return None


def _loosely(value: Any) -> Any:
    """A `where` takes one value or a list of it alike, and 3 or "3" alike."""
    if not isinstance(value, dict):
        return value
    return {key: list(map(str, x if isinstance(x, list) else [x])) for key, x in value.items()}
