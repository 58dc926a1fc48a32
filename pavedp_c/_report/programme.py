"""The work of the programme's years, as lists and in words."""

import numpy as np

from .._solve.results.evaluation import Evaluation
from . import funds, streets, units, wording
from .listing import Listing, by_columns, numbers


def work_list(result: Evaluation, most: int, in_full: bool = True) -> Listing:
    """Return the programme's jobs by year, dearest first, cut to `most` rows.

    `in_full` adds each one's length and payers, for which a terminal has no room.
    """
    schedule, scenario = result.schedule, result.scenario
    rows = np.flatnonzero(schedule["year"] <= wording.programme_end(scenario))
    count = len(rows)
    if count > most:  # spares a long schedule the sort
        rows = np.flatnonzero(schedule["year"] <= np.partition(schedule["year"], most)[most])
    rows = rows[np.lexsort((-schedule["cost"][rows], schedule["year"][rows]))][:most]
    sections = np.nonzero(result._actions)[0][rows]
    lengths = units.section_lengths(result.network.length[sections], result.network, scenario)
    columns = {
        "Year": numbers(schedule["year"][rows], "year"),
        **streets.section_columns(result.network, sections),
        "Treatment": schedule["treatment"][rows].tolist(),
        **(lengths if in_full else {}),
        wording.in_currency("Cost", scenario): numbers(schedule["cost"][rows], "money"),
    }
    if scenario.fund and in_full:
        paid = funds.paid_for_jobs(result)[rows]
        columns["Paid by"] = [funds.shares_text(each, scenario) for each in paid]
    note = f"The first {most} of {count:,} treatments, dearest first." if count > most else ""
    return by_columns(titled("Work programme", result), columns, note)


def titled(title: str, result: Evaluation) -> str:
    """Add the programme's years to a title, if they are not all the years."""
    scenario = result.scenario
    return (
        f"{title}, {wording.programme_span(scenario)}" if wording.has_outlook(scenario) else title
    )


def in_words(result: Evaluation) -> str:
    """Return what the programme holds; nothing if there is no outlook."""
    scenario, years = result.scenario, result.years
    if not wording.has_outlook(scenario):
        return ""
    own = years["year"] <= wording.programme_end(scenario)
    jobs, spend = int(years["sections_treated"][own].sum()), years["spend"][own].sum()
    work = f"{wording.counted(jobs, 'treatment')} for {wording.rounded_money(spend, scenario)}"
    return (
        f"The programme, {wording.programme_span(scenario)}, has {work if jobs else 'no work'}. "
        "The later years are an outlook, planned so that today's work is judged over its life."
    )
