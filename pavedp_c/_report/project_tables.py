"""A schedule's projects, as tables and in words."""

import math

import numpy as np

from .._model.arrays import AnyArray, IntArray, Table
from .._model.scenario import Scenario
from .._solve.results.evaluation import Evaluation
from . import streets, units, wording
from .listing import Entry, Listing, Number, by_columns, numbers


def in_words(projects: Table, scenario: Scenario) -> str:
    count, setup = len(projects["year"]), projects["setup_cost"].sum()
    if not count:
        return "There are no projects."
    words = (
        f"The work makes {wording.counted(count, 'project')}, with a median length of "
        f"{units.length_text(float(np.median(projects['length_km'])), scenario)}."
    )
    if setup:
        share = wording.percent(setup / projects["cost"].sum())
        words += (
            f" Setting up costs {wording.rounded_money(setup, scenario)}, {share} of the spend."
        )
    return words


def by_year(projects: Table, scenario: Scenario) -> Listing:
    years = np.unique(projects["year"])
    members = [*(projects["year"] == year for year in years), slice(None)] if len(years) else []

    def summed(name: str) -> list[float]:
        return [projects[name][each].sum() for each in members]

    lengths = [projects["length_km"][each] for each in members]
    columns: dict[str, list[Entry]] = {
        "Year": [*numbers(years, "year"), "Total"][: len(members)],
        "Projects": numbers(map(len, lengths), "count"),
        **units.length_column("Length", summed("length_km"), scenario),
        **units.length_column("Median", map(np.median, lengths), scenario),
        wording.in_currency("Cost", scenario): numbers(summed("cost"), "money"),
    }
    if projects["setup_cost"].any():
        columns["Of which set-up"] = numbers(summed("setup_cost"), "money")
    return by_columns("Projects by year", columns)._replace(has_total=True)


def of_each_year(result: Evaluation, most_first: int, most_later: int = 0) -> list[Listing]:
    """Return each programme year's projects by route; of a year with too many, the dearest."""
    projects, listings = result.projects, list[Listing]()
    if projects is None:
        return []
    columns = _columns(result, projects)
    years = np.unique(projects["year"])
    for year in years[years <= wording.programme_end(result.scenario)].tolist():
        rows = np.flatnonzero(projects["year"] == year)
        most = most_later if listings else most_first
        shown = np.sort(rows[np.argsort(-projects["cost"][rows], kind="stable")[:most]])
        title = (
            f"{wording.capitalised(wording.year_name(year, result.scenario))}: "
            f"{wording.counted(len(rows), 'project')}, "
            f"{units.length_text(projects['length_km'][rows].sum(), result.scenario)}, "
            f"{wording.rounded_money(projects['cost'][rows].sum(), result.scenario)}"
        )
        note = f"The dearest {most:,}; projects.csv has them all." if len(rows) > most else ""
        chosen = {name: [cells[row] for row in shown.tolist()] for name, cells in columns.items()}
        listings.append(by_columns(title, chosen, note))
    return listings


def in_full(result: Evaluation, projects: Table) -> Listing:
    """Return all the programme's projects."""
    columns = _columns(result, projects)
    first: dict[str, list[Entry]] = {
        "Project": columns.pop("Project"),
        "Year": numbers(projects["year"], "year"),
    }
    last = {
        "Of which set-up": numbers(projects["setup_cost"], "money"),
        "Sections": numbers(projects["sections"], "count"),
    }
    listing = by_columns("Projects", first | columns | last)
    # They are in order of year.
    count = int(np.sum(projects["year"] <= wording.programme_end(result.scenario)))
    return listing._replace(rows=listing.rows[:count])


def _columns(result: Evaluation, projects: Table) -> dict[str, list[Entry]]:
    """Return what a tender needs: where, how much, and what work."""
    row_of = {name: row for row, name in enumerate(projects["project"].tolist())}
    rows = np.array([row_of[name] for name in result.schedule["project"].tolist()], np.int64)
    network, sections = result.network, np.nonzero(result._actions)[0]
    area = np.bincount(rows, units.area_m2(network)[sections], len(row_of))
    starts, ends = _ends(projects["from"]), _ends(projects["to"])
    # A section with no ends, such as an alley, has no neighbours and is known only by its id.
    for row, section in zip(rows.tolist(), result.schedule["section"].tolist(), strict=True):
        if starts[row] == ends[row] == "":
            starts[row] = f"section {section}"
    return {
        "Project": projects["project"].tolist(),
        **_routes(result, projects, sections[np.unique(rows, return_index=True)[1]]),
        "From": starts,
        "To": ends,
        "Treatment": projects["treatment"].tolist(),
        **units.section_lengths(projects["length_km"], network, result.scenario),
        **units.area_column(area.astype(float), result.scenario),
        wording.in_currency("Cost", result.scenario): numbers(projects["cost"], "money"),
    }


def _routes(result: Evaluation, projects: Table, sections: IntArray) -> dict[str, list[Entry]]:
    """Return the routes, and the streets if they differ. `sections` has one of each project."""
    routes = [route or "" for route in projects["route"].tolist()]
    names = streets.street_columns(result.network, sections).get("Street", routes)
    columns = {"Route": routes} if any(routes) else {}
    columns |= {"Street": names} if names != routes else {}
    return {header: [*cells] for header, cells in columns.items()}


def _ends(ends: AnyArray) -> list[Entry]:
    if ends.dtype.kind == "f":
        return [Number(end, "chainage") if math.isfinite(end) else "" for end in ends.tolist()]
    return [end or "" for end in ends.tolist()]
