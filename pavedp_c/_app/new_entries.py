"""What each "Add" button puts in the scenario: an entry that is sound, for the user to change."""

import keyword
import re
from itertools import count
from typing import Any

import pavedp_c as pv
from pavedp_c import views

from .drafting import draft_of
from .edits import entries
from .toml_edits import Document
from .workspace import Workspace


def add(space: Workspace, document: Document, what: str, name: str) -> None:
    if (today := space.inputs.today) is None:
        raise pv.InputError("First mend what is shown at the top of the page.")
    if what == "treatment":
        like = entries(document.get("treatment"))[-1]
        document.add("treatment", like | _name(document, "treatment", "new treatment"))
    elif what == "fund":
        document.add("fund", _name(document, "fund", "new fund") | {"yearly": 0})
    elif what == "point":
        _add_point(document, today.scenario, name)
    elif what == "attribute":
        short = re.sub(r"\W+", "_", name.casefold()).strip("_")
        if not short.isidentifier() or keyword.iskeyword(short):
            short = f"column_{short}"
        _add_attribute(space, document, short, name)
    elif what == "projects":
        for key, value in (draft_of(space, space.choices).projects or {}).items():
            document.set(("projects", key), value)
    else:
        document.add("limit", _limit(document, today, what))


def _name(document: Document, table: str, wanted: str) -> dict[str, Any]:
    taken = {entry.get("name") for entry in entries(document.get(table))}
    names = (wanted if number == 1 else f"{wanted} {number}" for number in count(1))
    return {"name": next(name for name in names if name not in taken)}


def _add_attribute(space: Workspace, document: Document, name: str, column: str) -> None:
    """A name that formulas or the scenario have already gets a longer one."""
    trial = Document(document.text)
    trial.set(("attributes", name), column)
    try:
        space.check(trial.text)
        is_free = document.get("attributes", name) in (None, column)
    except pv.InputError:
        is_free = False
    name = name if is_free else f"own_{name}"
    document.set(("attributes", name), column)
    space.notice = f"Formulas can now read {column} as {name}. Put text in single quotes: 'Main'."


def _limit(document: Document, today: pv.Evaluation, what: str) -> dict[str, Any]:
    if what == "mean":
        return _name(document, "limit", "hold condition") | {"on": "mean_condition", "min": "today"}
    if what == "spend":
        return _name(document, "limit", "least spend") | {"on": "spend", "min": 0}
    limit = {"on": "share_below", "below": round(views.bands(today)[0], 6), "max": "today"}
    return _name(document, "limit", "few poor roads") | limit


def _add_point(document: Document, scenario: pv.Scenario, family: str) -> None:
    """The point halves the longest stretch of the curve, and so does not change its shape."""
    if family not in scenario.condition.curves:
        raise pv.InputError(f'There is no curve "{family}". Reload the page.')
    points = document.get("condition", "curves", family)
    at = max(range(1, len(points)), key=lambda n: points[n][0] - points[n - 1][0])
    middle = [round((a + b) / 2, 6) for a, b in zip(points[at - 1], points[at], strict=True)]
    document.set(("condition", "curves", family), [*points[:at], middle, *points[at:]])
