"""What a form's fields and buttons do to the scenario."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import msgspec

import pavedp_c as pv

from .fields import KINDS, typed_value
from .inputs import Inputs
from .toml_edits import Document
from .workspace import Workspace

# A treatment has one of these effects, so giving one takes the other away.
_RIVAL_KEYS = {"reset_to": "extends_years", "extends_years": "reset_to"}
# Errors name the file's keys, and the forms have these labels for them.
_LABELS = {
    "min_condition": "the lowest condition",
    "max_condition": "the highest condition",
    "reset_to": "“Restores to”",
    "extends_years": "“Adds years”",
    "programme_years": "the programme's length",
    "start_year": "the first year",
    "budget.yearly": "the yearly budget",
    "budget.total": "the total budget",
    "budget.carry_over": "carrying over",
}
_PLACE = re.compile(r'^(?:(?:treatment|limit|fund) "[^"]*"(?:, [\w.]+)?|[\w.\[\]]+): ')
_REWORDED = (
    (r'the key "cost_per_\w+" is missing\..*', "give a price."),
    (r'the key "\w+" is missing\.', "this cannot be left empty."),
    (r"expected (.*) >= (-?\d+)(\.0)?\.$", r"give \1, \2 or more."),
    (r"expected (.*) <= (-?\d+)(\.0)?\.$", r"give \1, \2 or less."),
    (r"expected a whole number, got a number\.", "give a whole number."),
    (r".* is outside -0\.5 to 1\..*", "give a percentage from -50 to under 100."),
    (r".* is a share from 0 to 1.*", "give a percentage from 0 to 100."),
)


class Edit(msgspec.Struct):
    key: list[str | int]
    kind: str
    text: str

    def __post_init__(self) -> None:
        if self.kind not in KINDS or not self.key:
            raise ValueError("not a field")


def change(space: Workspace, edit: Callable[[Document], object]) -> None:
    """Make one change to the scenario, check it and save it."""
    document = Document(space.inputs.text)
    edit(document)
    space.check(document.text)
    space.save(document.text)


def applied(space: Workspace, edits: Sequence[Edit]) -> tuple[Inputs, list[str]]:
    """Return the inputs with all the edits that can stand, and an error or "" for each edit.

    They are tried together first, since two fields may be right only if both change.
    """

    def trial(base: Inputs, chosen: Sequence[Edit]) -> Inputs:
        document = Document(base.text)
        for edit in chosen:
            _apply(document, edit)
        return space.check(document.text)

    inputs, errors = space.inputs, [""] * len(edits)
    try:
        return trial(inputs, edits), errors
    except pv.InputError as error:
        if len(edits) == 1:
            return inputs, [beside_a_field(str(error))]
    for at, edit in enumerate(edits):
        try:
            inputs = trial(inputs, [edit])
        except pv.InputError as error:
            errors[at] = beside_a_field(str(error))
    return inputs, errors


def beside_a_field(message: str) -> str:
    """Return an error without the place in the file, and with the form's words for its keys."""
    line, newline, rest = message.partition("\n")
    line = _PLACE.sub("", line)
    for pattern, words in _REWORDED:
        line = re.sub(pattern, words, line)
    for key, label in _LABELS.items():
        line = line.replace(key, label)
    return f"{line[:1].upper()}{line[1:]}{newline}{rest}"


def _apply(document: Document, edit: Edit) -> None:
    value, (table, *_, last) = typed_value(edit.kind, edit.text), (edit.key[0], *edit.key)
    if value is None and isinstance(last, int):
        raise pv.InputError("Give a number.")
    if table == "treatment" and value is not None:
        if last == "name":
            _rename_treatment(document, document.get(*edit.key), value)
        elif last in _RIVAL_KEYS:
            document.set([*edit.key[:-1], _RIVAL_KEYS[last]], None)
    document.set(edit.key, value)


def _rename_treatment(document: Document, old: Any, new: str) -> None:
    for table in ("committed", "barred", "limit", "fund"):
        for at, entry in enumerate(entries(document.get(table))):
            if old is not None and entry.get("treatment") == old:
                document.set((table, at, "treatment"), new)
            if isinstance(names := entry.get("treatments"), list) and old in names:
                document.set((table, at, "treatments"), [new if x == old else x for x in names])


def entries(value: Any) -> list[dict[str, Any]]:
    """Return a list of tables; none if a broken scenario has something else there."""
    is_sound = isinstance(value, list) and all(isinstance(each, dict) for each in value)
    return value if is_sound else []
