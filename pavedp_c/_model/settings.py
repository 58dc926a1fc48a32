"""Turns plain settings, as TOML gives them, into typed ones, with errors that name the key."""

import math
import re
from collections.abc import Mapping
from functools import cache
from typing import Annotated, Any, TypeAlias, TypeVar

import msgspec
import msgspec.inspect as kinds

from .errors import InputError, nearest

# Far above any real price or budget, and low enough that no sum overflows.
LARGEST_NUMBER = 1e30

Amount: TypeAlias = Annotated[float, msgspec.Meta(ge=0)]
Name: TypeAlias = Annotated[str, msgspec.Meta(min_length=1)]

T = TypeVar("T")

# Keys share endings such as "tion", so they must be more alike than other names.
_KEY_LIKENESS = 0.7

_TYPE_WORDS = {
    "float": "a number",
    "int": "a whole number",
    "str": "text in quotes",
    "bool": "true or false",
    "array": "a list",
    "object": "a table",
}


class Settings(msgspec.Struct, frozen=True, omit_defaults=True, repr_omit_defaults=True):
    """A table of a scenario."""


def typed(values: Mapping[str, Any], kind: type[T], **unchecked: Any) -> T:
    """Return `values` as `kind`, or raise an InputError that names the wrong key.

    `unchecked` are further values, too long to be searched for unknown keys.
    """
    try:
        values = plain(values)
    except RecursionError:
        raise InputError("The settings are nested too deeply. Check the brackets.") from None
    _check_keys(values, _description(kind), "")  # type: ignore[arg-type]  # classes are hashable
    try:
        return msgspec.convert({**values, **unchecked}, kind)
    except msgspec.ValidationError as error:
        raise InputError(_reworded(str(error))) from None


@cache
def _description(kind: type) -> kinds.Type:
    return kinds.type_info(kind)


def plain(value: Any, path: str = "") -> Any:
    """Return `value` in built-in types, without the keys that are None."""
    if isinstance(value, msgspec.Struct):
        value = msgspec.to_builtins(value)
    elif hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {
            str(key): plain(item, _joined(path, str(key)))
            for key, item in value.items()
            if item is not None
        }
    if isinstance(value, list | tuple | range):
        return [plain(item, f"{path}[{number}]") for number, item in enumerate(value, 1)]
    if isinstance(value, int | float) and not abs(value) <= LARGEST_NUMBER:
        problem = "not a number" if isinstance(value, float) and math.isnan(value) else "too large"
        raise InputError(f"{path}: the value is {problem}. Give a finite number.")
    return value


def _joined(path: str, key: str) -> str:
    return f"{path}.{key}" if path else key


def _check_keys(value: Any, kind: kinds.Type, path: str) -> None:
    """Refuse unknown keys and words, which msgspec would do without naming the nearest."""
    if isinstance(kind, kinds.UnionType):
        for member in kind.types:
            _check_keys(value, member, path)
    elif isinstance(kind, kinds.StructType) and isinstance(value, dict):
        fields = {field.encode_name: field.type for field in kind.fields}
        for key, item in value.items():
            if key not in fields:
                near = nearest(key, fields, _KEY_LIKENESS)
                remedy = f'Did you mean "{near}"?' if near else _misplaced(path)
                raise InputError(f'Unknown key "{_joined(path, key)}". {remedy}')
            _check_keys(item, fields[key], _joined(path, key))
    elif isinstance(kind, kinds.DictType) and isinstance(value, dict):
        for key, item in value.items():
            _check_keys(item, kind.value_type, _joined(path, key))
    elif isinstance(kind, kinds.VarTupleType) and isinstance(value, list):
        for number, item in enumerate(value, 1):
            _check_keys(item, kind.item_type, f"{path}[{number}]")
    elif (
        isinstance(kind, kinds.LiteralType) and isinstance(value, str) and value not in kind.values
    ):
        choices = " or ".join(f'"{word}"' for word in kind.values)
        if path == "objective":
            choices += ', or for a measure { min = "name" } or { max = "name" }'
        raise InputError(f'{path}: "{value}" is not known. Use {choices}.')


def _misplaced(path: str) -> str:
    remedy = "Check its spelling and its place, or remove it."
    return f"{remedy} Keys of the top level go above the first table." if path else remedy


def _reworded(message: str) -> str:
    """Return msgspec's message in the words of a scenario file, counting entries from 1."""
    cause, _, place = message.partition(" - at `$")
    place = re.sub(r"\[(\d+)\]", lambda index: f"[{int(index[1]) + 1}]", place.strip(".`"))
    cause = re.sub(r"Object missing required field `(\w+)`", r'the key "\1" is missing', cause)

    def words(types: re.Match[str]) -> str:
        names = [name for name in types[1].split(" | ") if name != "null"]
        return " or ".join(_TYPE_WORDS.get(name, name) for name in names)

    cause = re.sub(r"`([^`]*)`", words, cause)
    return f"{place or 'scenario'}: {cause[0].lower()}{cause[1:]}."
