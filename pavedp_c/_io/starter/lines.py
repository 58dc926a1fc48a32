"""One line of the scenario, and its text."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .inventory import Values


@dataclass(frozen=True)
class Line:
    """A setting, with the remark that follows it."""

    setting: dict[str, Any] | list[str] | bool
    remark: str
    is_placeholder: bool = False  # not from the data at all

    @property
    def keys(self) -> dict[str, Any]:
        return self.setting if isinstance(self.setting, dict) else {}

    def text(self, name: str, label: str = "") -> str:
        value = self.keys["column"] if list(self.keys) == ["column"] else self.setting
        return f"{assigned(name, value)}  # {one_line(label + self.remark)}"


def missing(codes: Sequence[float | str]) -> dict[str, Any]:
    """Return the key that lists these codes for "no value", if there are any."""
    return {"missing": list(codes)} if codes else {}


def with_median(found: Values, remark: str, *, zero_is_real: bool = False, **keys: object) -> Line:
    """Return a line whose gaps, if it has any, take the column's middle value."""
    setting = {"column": found.header, **keys, **missing(found.codes(zero_is_real))}
    if "missing" in setting or np.isnan(found.values).any():
        setting["default"] = float(f"{found.median:.4g}")
        remark += "; gaps take the median"
    return Line(setting, remark)


def toml(value: object) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(assigned(key, item) for key, item in value.items())} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(toml, value))}]"
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def assigned(key: str, value: object) -> str:
    return f"{key if re.fullmatch('[A-Za-z0-9_]+', key) else toml(key)} = {toml(value)}"


def one_line(text: str) -> str:
    """Return text that is safe in a comment."""
    return re.sub(r"[\0-\x1f\x7f]", " ", text)
