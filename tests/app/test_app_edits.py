"""Edits keep a scenario's comments and keys, and fields read what engineers type."""

import tomllib
from functools import partial

import pytest
from app_support import ROOT

import pavedp_c as pv
from pavedp_c._app import decisions, drafting, edits, new_entries, next_year
from pavedp_c._app.decisions import Job
from pavedp_c._app.fields import shown_text, typed_value
from pavedp_c._app.toml_edits import Document
from pavedp_c._app.workspace import Workspace

TEXT = """\
years = 3  # the council's term
start_year = 2030
budget.yearly = [100, 200, 300]

[[treatment]]
name = "seal"
cost_per_m2 = 4  # PLACEHOLDER

# Priced by the depot
[[treatment]]
name = "overlay"
cost_per_m2 = { column = "Class", map = { Main = 30 } }  # from the tender

# Agreed in March
[[limit]]
on = "spend"
min = [1, 2]
years = [2030, 2031]

# [projects]
# route = "Street"
"""
SAVED = sorted([*ROOT.glob("examples/*/*.toml"), *ROOT.glob("tests/formats/*/*.toml")])


def comments(text):
    return [line.partition("#")[2] for line in text.splitlines() if "#" in line]


@pytest.mark.parametrize("path", SAVED, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_edits_change_only_what_they_name(path):
    text = path.read_text("utf-8")
    document, expected = Document(text), tomllib.loads(text)
    job = {"section": 'a "b"\\\n', "year": 1, "treatment": "x"}
    document.set(["inflation"], 0.03)
    document.set(("budget", "total"), 1_500_000)
    document.set(("treatment", 0, "when"), "road == 'Main'")
    document.add("committed", job)
    document.add("treatment", {"name": "new"})
    document.set(("treatment", len(expected["treatment"])), None)
    expected["inflation"], expected["treatment"][0]["when"] = 0.03, "road == 'Main'"
    expected.setdefault("budget", {})["total"] = 1_500_000
    expected.setdefault("committed", []).append(job)
    assert tomllib.loads(document.text) == expected
    assert comments(document.text) == comments(text)


@pytest.mark.parametrize("key", [("treatment", 0), ("treatment", 1), ("limit", 0)])
def test_removing_an_entry_keeps_the_comments_that_follow_it(key):
    document, expected = Document(TEXT), tomllib.loads(TEXT)
    document.set(key, None)
    del expected[key[0]][key[1]]
    assert tomllib.loads(document.text) == {name: x for name, x in expected.items() if x}
    for remark in (
        "# Priced by the depot",
        "# Agreed in March",
        '# [projects]\n# route = "Street"',
    ):
        assert remark in document.text


def test_a_new_key_stays_in_its_table_when_later_lines_are_uncommented():
    document = Document(TEXT)
    document.set(("limit", 0, "name"), "least")
    settings = tomllib.loads(document.text.replace("# [projects]\n# ", "[projects]\n"))
    assert (settings["limit"][0]["name"], settings["projects"]) == ("least", {"route": "Street"})


def test_only_a_drafts_mark_goes_when_a_value_is_set():
    document = Document(TEXT)
    assert document.is_made_up(("treatment", 0, "cost_per_m2"))
    document.set(("treatment", 0, "cost_per_m2"), 5)
    document.set(("treatment", 1, "cost_per_m2", "map", "Main"), 31)
    document.set(["years"], 4)
    assert "cost_per_m2 = 5\n" in document.text
    assert "Main = 31 } }  # from the tender" in document.text
    assert "years = 4  # the council's term" in document.text


def test_a_redraft_leaves_the_users_own_values():
    old, new = tomllib.loads(TEXT), tomllib.loads(TEXT)
    new["years"], new["treatment"][0]["cost_per_m2"], new["projects"] = 9, 8, {"route": "Road"}
    document = Document(TEXT)
    document.set(["years"], 5)
    assert document.follow(old, new)
    assert tomllib.loads(document.text) == new | {"years": 5}
    assert document.is_made_up(("treatment", 0, "cost_per_m2"))


def test_the_latest_word_on_a_job_stands():
    document, job, later = Document(TEXT), Job("7", 2030, "seal"), Job("7", 2031, "seal")
    agreed = {"cost": 900}
    document.add("committed", job._asdict() | agreed)
    decisions.move(document, job, job, is_first=True)
    decisions.move(document, job, later, is_first=True)
    assert document.get("committed") == [later._asdict() | agreed | {"lock": True}]
    assert document.get("barred") is None
    decisions.move(document, later, job, is_first=True)
    assert document.get("committed") == [job._asdict() | agreed]
    assert document.get("barred") == [later._asdict()]
    decisions.bar(document, job, in_any_year=True)
    assert document.get("committed") is None
    assert tomllib.loads(document.text)["barred"] == [{"section": "7", "treatment": "seal"}]


def test_moving_on_shifts_all_that_is_given_by_year():
    document = Document(TEXT)
    for year in (2030, 2031):
        decisions.pin(document, Job("7", year, "seal"))
    next_year.move_on(document, 2030)
    settings = tomllib.loads(document.text)
    assert (settings["start_year"], settings["budget"]["yearly"]) == (2031, [200, 300, 300])
    assert settings["limit"] == [{"on": "spend", "min": [2], "years": [2031, 2031]}]
    assert [job["year"] for job in settings["committed"]] == [2031]


@pytest.mark.parametrize(
    ("kind", "text", "value"),
    [
        ("number", "1,200,000", 1_200_000),
        ("number", "1\u00a0200.5", 1200.5),
        ("number", "１２", 12),
        ("percent", "3.5 %", 0.035),
        ("percent", "7", 0.07),
        ("formula", "12.50", 12.5),
        ("formula", "min(1,2)", "min(1,2)"),
        ("yearly", "1,000; 2,000;", [1000, 2000]),
        ("yearly_percent", "Today", "today"),
        ("span", "2030-2035", [2030, 2035]),
        ("where", "Class = Main, Local; Ward = 3", {"Class": ["Main", "Local"], "Ward": "3"}),
        ("names", "[]", None),
        ("number", " ", None),
    ],
)
def test_what_is_typed_is_read_and_can_be_shown_again(kind, text, value):
    assert typed_value(kind, text) == value
    assert typed_value(kind, shown_text(kind, value)) == value


@pytest.mark.parametrize("text", ["4,5", "0,500", "1.200,50", "12,34,567"])
@pytest.mark.parametrize("kind", ["number", "formula", "percent", "yearly"])
def test_a_decimal_comma_is_never_taken_for_thousands(kind, text):
    with pytest.raises(pv.InputError, match="with a point"):
        typed_value(kind, text)


@pytest.mark.parametrize(
    ("kind", "value"),
    [
        ("formula", {"column": "price"}),
        ("formula", [1.0, 2.0]),
        ("formula", "a  # why\n+ b"),
        ("where", {"Street": "Mill Lane, East"}),
        ("text", {"min": "carbon"}),
    ],
)
def test_a_value_that_a_field_would_spoil_gets_none(kind, value):
    assert shown_text(kind, value) is None


def test_each_add_button_leaves_sound_rules_and_can_be_undone(folder):
    space = Workspace(folder)
    drafting.use_inventory(space, drafting.copy_example(space))
    drafted = space.inputs.text
    additions = [
        *((what, "") for what in ("treatment", "treatment", "fund", "mean", "poor", "spend")),
        *(("attribute", column) for column in ("Class", "From", "Length (m)")),
        ("point", "asphalt"),
        ("projects", ""),
    ]
    for what, name in additions:
        edits.change(space, partial(new_entries.add, space, what=what, name=name))
    rule = edits.Edit(["treatment", 0, "when"], "formula", "column_class == 'Main'")
    inputs, errors = edits.applied(space, [rule])
    assert errors == [""] and 0 < inputs.allowed["seal"] < space.inputs.allowed["seal"]
    scenario = pv.read_scenario(folder / "scenario.toml")
    assert (len(scenario.treatment), len(scenario.limit), scenario.limit[1].below) == (5, 3, 40)
    assert (len(scenario.condition.curves["asphalt"]), scenario.projects.route) == (8, "Street")
    for _ in additions:
        space.undo()
    assert (folder / "scenario.toml").read_text() == drafted
    assert not list(folder.glob(".*.toml")), "no scratch file is left"
