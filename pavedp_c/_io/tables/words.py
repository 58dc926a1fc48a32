"""How headers and cells are compared, and shown in messages."""

import json
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

_NO_VALUE = frozenset(
    {"", "na", "n/a", "n.a.", "n.a", "#n/a", "<na>", "nan", "null", "<null>", "none", "\\n", "?"}
    | {".", "-", "--", "---", "‐", "–", "—", "―", "−", "ー", "不明", "なし", "未測定", "欠測"}
)
_NUMBER = re.compile(r"[-+]?[\d.,' ]*\d[\d.,]*")
_TYPESET = str.maketrans("‘’“”‐–—", "''\"\"---")
_WHOLE = re.compile(r"(-?\d+)(?:\.0+|,00?)")
_UNIT = re.compile(
    r"[-=]+|%|k?m|[cm]m|m2|mi(les?)?|f(ee)?t|in(ch(es)?)?|y(ea)?rs?|年|m/km|mm/m|in/mi|vpd|sn"
    r"|(veh(icles)?|wheels|esals?|trucks|台|輪)/(d|day|year|日)(・方向)?"
)
_MOST_SHOWN = 60


@lru_cache(maxsize=4096)
def header_key(header: str) -> str:
    """Return what is left of a header without case, character width, spaces and underscores."""
    return re.sub(r"[\s_\u200b\ufeff]+", "", unicodedata.normalize("NFKC", header).casefold())


def value_key(text: str) -> str:
    """Return one key for `Major` and `MAJOR`, for `'` and `’`, and for `4`, `4.0` and `４`."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_TYPESET)
    key = " ".join(text.casefold().split())
    whole = _WHOLE.fullmatch(key)
    return whole[1] if whole else key


def means_no_value(text: str) -> bool:
    """Say whether a cell is blank or one of the usual ways to write that, such as `NA`."""
    return value_key(text) in _NO_VALUE


def is_number(text: str) -> bool:
    """Say whether a cell looks like a number, with either decimal mark."""
    return len(text) < 40 and bool(_NUMBER.fullmatch(text))


def is_unit(text: str) -> bool:
    return bool(_UNIT.fullmatch(header_key(text).strip("()[]")))


class Vocabulary:
    """Finds the name that a cell stands for: its own text, or else the only one like it."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = set(names)
        self._alike: dict[str, str | None] = {}
        for name in self._names:
            key = value_key(name)
            self._alike[key] = None if key in self._alike else name

    def find(self, text: str) -> str | None:
        if text in self._names:
            return text
        if not self._names:
            return None
        key = value_key(text)
        return self._alike.get(key) or self._alike.get(re.sub(r"^0+(?=\d+$)", "", key))


def quoted(text: str) -> str:
    """Return a user's text in quotes, on one line and of modest length."""
    shown = text if len(text) <= _MOST_SHOWN else text[:_MOST_SHOWN] + "..."
    return json.dumps(shown, ensure_ascii=False)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
