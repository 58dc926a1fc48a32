"""From an inventory to a scenario: the first draft, and what an answer changes in it later."""

import shutil
import tomllib
from pathlib import Path
from typing import Any

from msgspec.structs import asdict, replace

import pavedp_c as pv

from .choices import Choices
from .folder import stamp
from .toml_edits import Document
from .workspace import Workspace

# An answer to one decision voids the answers to these.
_FOLLOWERS = {
    "length": ("unit",),
    "condition": ("item", "direction", "words"),
    "item": ("direction",),
    "survey_date": ("rows", "id"),
}
_READING = ("input", "columns", "on_bad_row")
# These parts of a column's setting follow the values, and so differ from survey to survey.
_DETAILS = ("default", "missing", "map")


def draft_of(space: Workspace, choices: Choices) -> pv.Draft:
    path = space.folder.inside(choices.inventory or space.inventory)
    key = path, stamp(path), choices.answers, choices.reading
    draft: pv.Draft = space.cached(
        "draft", key, lambda: pv.draft(path, choices.answers, **asdict(choices.reading))
    )
    return draft


def reads_as_drafted(settings: dict[str, Any], draft: pv.Draft) -> bool:
    """Whether a scenario takes each field from where the draft's choices say."""

    def sources(columns: Any) -> object:
        if not isinstance(columns, dict):
            return {}
        tables = {k: x if isinstance(x, dict) else {"column": x} for k, x in columns.items()}
        return {k: {p: x[p] for p in x if p not in _DETAILS} for k, x in tables.items()}

    return sources(settings.get("columns")) == sources(tomllib.loads(draft.text).get("columns"))


def use_inventory(space: Workspace, name: str) -> None:
    """Rules that the user has worked on are kept if they can read this file, as a new survey."""
    path = space.folder.inside(space.choices.scenario)
    if path.exists() and not _is_untouched(space):
        trial = space.reader.read(name, path)
        if trial.network is not None or trial.scenario is None:
            space.choose(inventory=name)
            space.notice = f"{name} is read with the rules that you have in {path.name}."
            return
    start_afresh(space, Choices(name, space.choices.scenario))


def start_afresh(space: Workspace, choices: Choices) -> None:
    """Replace the scenario by a new draft. One that the user has worked on is set aside."""
    is_untouched, path = _is_untouched(space), space.folder.inside(choices.scenario)
    text = draft_of(space, choices).text
    if path.exists() and not is_untouched:
        copy = space.folder.unused(f"{path.stem} earlier", path.suffix)
        shutil.copyfile(path, copy)
        space.notice = f"These rules are a new draft. Your earlier ones are kept as {copy.name}."
    space.save(text, **asdict(choices))


def answer(space: Workspace, decision: str, chosen: str) -> None:
    """Redraft all that follows from an answer, but for the values that the user has set."""
    void = _FOLLOWERS.get(decision, ())
    answers = {name: given for name, given in space.choices.answers.items() if name not in void}
    answers[decision] = chosen
    old = draft_of(space, space.choices).text
    text = draft_of(space, replace(space.choices, answers=answers)).text
    if space.inputs.text != old:
        document, drafts = Document(space.inputs.text), (tomllib.loads(old), tomllib.loads(text))
        kept = [
            key
            for key in drafts[0] | drafts[1]
            if document.follow(
                drafts[0].get(key), drafts[1].get(key), [key], insist=key in _READING
            )
        ]
        text = document.text
        if kept:
            space.notice = (
                "The values that you set under Rules are kept. Check that they suit this choice."
            )
    space.save(text, answers=answers)


def copy_example(space: Workspace) -> str:
    source = Path(__file__).parent / "example" / "example-town.geojson"
    with source.open("rb") as file:
        return space.folder.take_in({source.name: file})


def _is_untouched(space: Workspace) -> bool:
    try:
        return space.inputs.text == draft_of(space, space.choices).text
    except pv.InputError:
        return False
