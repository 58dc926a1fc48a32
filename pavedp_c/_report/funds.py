"""Who pays for the work: each fund's use, and what more of it would buy."""

from collections.abc import Iterator

import numpy as np

from .._model.arrays import FloatArray, Table
from .._model.parts import OWN_MONEY
from .._model.scenario import Scenario
from .._solve.results.evaluation import Evaluation
from . import limit_tables, wording
from .listing import Entry, Listing, Number, by_columns, numbers


def names(scenario: Scenario) -> list[str]:
    """Return the payers as results name them, the agency's own money first."""
    return [OWN_MONEY, *(each.name for each in scenario.fund)]


def label(name: str) -> str:
    return "agency budget" if name == OWN_MONEY else name


def each_fund(result: Evaluation) -> Iterator[tuple[str, Table]]:
    """Yield each payer's label, and its `amount` and `used` by year; nothing without funds."""
    if (table := result._fund_use) is not None:
        for name in names(result.scenario):
            yield label(name), {key: column[table["fund"] == name] for key, column in table.items()}


def paid_for_jobs(result: Evaluation) -> FloatArray:
    """Return what each payer pays for each row of the schedule, jobs x payers."""
    funding, scenario = result.funding, result.scenario
    assert funding is not None
    sections = result._problem.find(funding["section"].tolist())
    places = sections * scenario.years + funding["year"] - scenario.start_year
    jobs = np.flatnonzero(result._actions)
    paid = np.zeros((len(jobs), len(names(scenario))))
    for payer, name in enumerate(names(scenario)):
        own = funding["fund"] == name
        paid[np.searchsorted(jobs, places[own]), payer] = funding["amount"][own]
    return paid


def shares_text(paid: FloatArray, scenario: Scenario) -> str:
    """Return "federal aid 80%, agency budget 20%" for one job, or the name of its only payer."""
    payers = [payer for payer in np.argsort(-paid, kind="stable").tolist() if paid[payer] > 0]
    labels = [label(names(scenario)[payer]) for payer in payers]
    if len(payers) < 2:
        return "".join(labels)
    shares = (paid[payers] / paid.sum()).clip(0.01, 0.99)
    return ", ".join(f"{name} {share:.0%}" for name, share in zip(labels, shares, strict=True))


def in_brief(result: Evaluation) -> Listing:
    scenario, rows = result.scenario, list[list[Entry]]()
    for name, own in each_fund(result):
        amount, used = own["amount"].sum(), own["used"].sum()
        share = Number(used / amount, "share") if amount else ""
        rows.append([name, *numbers([amount, used], "money"), share, *_easing(own, result)])
    headers = ["Fund", wording.in_currency("Available", scenario), "Used", "Share used"]
    title, note = "Funds, over all years", "Money that a fund does not spend in its year lapses."
    if not any(row[-1] for row in rows):
        return Listing(title, headers, [row[:-2] for row in rows], note)
    headers += ["With another", limit_tables.gain_header(scenario)]
    rows = [[*row[:-1], row[-1] or "nothing"] for row in rows]
    return Listing(title, headers, rows, f"{note} {limit_tables.ESTIMATES}")


def by_year(result: Evaluation) -> Listing:
    if not result.scenario.fund:
        return Listing("Funds by year", (), [])
    columns = {"Year": numbers(result.years["year"], "year")}
    for name, own in each_fund(result):
        columns[f"{name}: available"] = numbers(own["amount"], "money")
        columns[f"{name}: used"] = numbers(own["used"], "money")
    return by_columns("Funds by year", columns)


def in_words(result: Evaluation) -> str:
    """Return who pays how much; nothing without funds."""
    parts = [
        f"{name} pays {wording.rounded_money(own['used'].sum(), result.scenario)}"
        for name, own in each_fund(result)
    ]
    return f"The {wording.joined(parts)}." if parts else ""


def more_money(result: Evaluation) -> str:
    """Return what a round sum more of the agency's own money would buy, with or without funds."""
    own = next((table for _, table in each_fund(result)), None)
    step, gain = limit_tables.easing_the_budget(result) if own is None else _easing(own, result)
    if not gain:
        return ""
    scenario = result.scenario
    verb = "raise" if wording.is_maximised(scenario) else "lower"
    return (
        f"Another {step} in the {'agency ' * (own is not None)}budget would {verb} the "
        f"{wording.objective_noun(scenario)} by about {gain}."
    )


def _easing(own: Table, result: Evaluation) -> tuple[str, str]:
    """Every fund gets the same round sum, so that their gains can be compared."""
    assert result._fund_use is not None
    size = limit_tables.round_sum(result._fund_use["amount"], result)
    gain = size * float(np.sum(own.get("shadow_price", 0.0)))
    step = f"{wording.rounded_money(size, result.scenario)} a year"
    return step, limit_tables.gain_text(gain, result)
