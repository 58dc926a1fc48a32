"""Results in plain words."""

import math
from collections.abc import Collection, Iterable, Sequence

import numpy as np

from .._model.digits import decimals_for, roughly
from .._model.digits import percent as percent
from .._model.network import Network
from .._model.scenario import Scenario
from .._solve.optimize import default_gap
from .._solve.results.evaluation import Evaluation
from .._solve.results.proven_plan import Plan
from . import units
from .listing import Entry, Kind, Number, numbers

_OBJECTIVES = {
    "life_cycle_cost": "Life-cycle cost",
    "condition": "Mean condition",
    "spend": "Discounted spend",
}
_STOPS = {"time_limit": "reached its time limit", "interrupt": "was interrupted"}
# A search that ends further off than this may have run out of its allowance of work.
_CLOSE_GAP = 0.02
# A formula need have no value once a schedule has broken a rule.
_UNKNOWN = "an unknown amount"
_MAGNITUDES = ((1e12, "trillion"), (1e9, "billion"), (1e6, "million"))


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def joined(parts: Sequence[str]) -> str:
    """Return "a, b and c"."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def magnitude(amount: float) -> tuple[float, str]:
    """Return the unit that suits an amount, such as (1e6, "million")."""
    return next((unit for unit in _MAGNITUDES if abs(amount) >= unit[0]), (1.0, ""))


def rounded_money(amount: float, scenario: Scenario) -> str:
    if not math.isfinite(amount):
        return _UNKNOWN
    size, word = magnitude(amount)
    digits = f"{amount / size:.4g} {word}" if word else str(Number(amount, "money"))
    return f"{digits} {scenario.currency}".rstrip()


def exact_money(amount: float, scenario: Scenario) -> str:
    known = f"{Number(amount, 'money')} {scenario.currency}".rstrip()
    return known if math.isfinite(amount) else _UNKNOWN


def in_currency(label: str, scenario: Scenario) -> str:
    return f"{label} ({scenario.currency})" if scenario.currency else label


def condition_name(scenario: Scenario) -> str:
    return "PSI" if scenario.condition.model == "aashto" else "condition"


def objective_name(scenario: Scenario) -> str:
    if scenario.objective == "condition" and scenario.weight != "area":
        return "Weighted mean condition"
    goal = scenario._goal
    return f"Total {goal.name}" if goal.is_measure else _OBJECTIVES[goal.name]


def objective_noun(scenario: Scenario) -> str:
    """Return its name for the middle of a sentence."""
    name = objective_name(scenario)
    return name[:1].lower() + name[1:]


def is_maximised(scenario: Scenario) -> bool:
    return scenario._goal.is_maximised


def objective_kind(scenario: Scenario) -> Kind:
    return "money" if scenario._goal.is_money else "figure"


def objective_header(scenario: Scenario) -> str:
    name = objective_name(scenario)
    return in_currency(name, scenario) if objective_kind(scenario) == "money" else name


def objective_text(value: float, scenario: Scenario) -> str:
    if objective_kind(scenario) == "money":
        return exact_money(value, scenario)
    return str(Number(value)) or _UNKNOWN


def objectives(values: Collection[float], scenario: Scenario) -> list[Entry]:
    """Return a column of objectives, with the digits that tell them apart."""
    return numbers(values, objective_kind(scenario), decimals_for(values, apart=True))


def rounded_objective(value: float, scenario: Scenario) -> str:
    is_money = objective_kind(scenario) == "money"
    return rounded_money(value, scenario) if is_money else objective_text(value, scenario)


def objective_change(amount: float, scenario: Scenario) -> str:
    """Return a gain or loss with its unit: "0.035 points" or "12,000 USD"."""
    if objective_kind(scenario) == "money":
        return rounded_money(float(f"{amount:.2g}"), scenario)
    return roughly(amount) + " points" * (scenario.objective == "condition")


def year_name(year: int, scenario: Scenario) -> str:
    return str(year) if scenario.start_year >= 1000 else f"year {year}"


def last_year(scenario: Scenario) -> int:
    return scenario.start_year + scenario.years - 1


def programme_end(scenario: Scenario) -> int:
    """Return the programme's last year. The years after it are the outlook."""
    return scenario.start_year + scenario.programme_years - 1


def has_outlook(scenario: Scenario) -> bool:
    return programme_end(scenario) < last_year(scenario)


def programme_span(scenario: Scenario) -> str:
    first, last = scenario.start_year, programme_end(scenario)
    if first == last:
        return year_name(first, scenario)
    return f"{'years ' * (first < 1000)}{first} to {last}"


def scope(network: Network, scenario: Scenario) -> str:
    """Return what was planned: "5 sections, 5.0 km, 25 years"."""
    period = counted(scenario.years, "year")
    if scenario.start_year != 1:
        period += f" ({scenario.start_year}{f' to {last_year(scenario)}' * (scenario.years > 1)})"
    length = units.length_text(network.length.sum(), scenario)
    return f"{counted(len(network), 'section')}, {length}, {period}"


def proof(plan: Plan, with_options: bool = True) -> str:
    """Return how far from the best possible the plan can be, and the options that search longer."""
    if plan.status == "optimal":
        return "This plan is optimal: it is proven that no plan within the limits does better."
    stop = _STOPS.get(plan.stopped_by or "")
    sentences = [f"The search {stop}." if stop else "", _distance(plan)]
    if with_options:
        sentences.append(_how_to_go_on(plan))
    return " ".join(filter(None, sentences))


def _distance(plan: Plan) -> str:
    if not math.isfinite(plan.bound):
        return "This plan keeps every limit, but no bound is proven: a much better plan may exist."
    if not math.isfinite(plan.gap):  # an objective of 0 has no relative gap
        return f"This plan keeps every limit, and {_bound(plan)}."
    within = percent(plan.gap, upwards=True)
    words = f"This plan keeps every limit and is proven to be within {within} of the best possible"
    # A bound that reads the same as the objective says nothing more.
    is_apart = abs(plan.bound - plan.objective) >= 10.0 ** -decimals_for([plan.objective])
    return f"{words}: {_bound(plan)}." if is_apart else f"{words}."


def _how_to_go_on(plan: Plan) -> str:
    longer = "To search longer, give --time-limit SECONDS"
    if not math.isfinite(plan.gap):
        return f"{longer}."
    if plan.stopped_by != "work_limit":
        return ""
    if plan._solution.wanted_gap == default_gap(plan.scenario) and plan.gap <= _CLOSE_GAP:
        return (
            f"The search ended by itself, when more work no longer paid. {longer}, or a --gap to "
            "aim for."
        )
    return f"The search ended by itself here. {longer}."


def _bound(plan: Plan) -> str:
    """The bound is rounded outwards, so that the sentence stays true."""
    scenario, scale = plan.scenario, 10.0 ** decimals_for([plan.bound])
    side, outwards = ("above", math.ceil) if is_maximised(scenario) else ("below", math.floor)
    bound = objective_text(outwards(round(plan.bound * scale, 6)) / scale, scenario)
    return f"no plan within the limits has a {objective_noun(scenario)} {side} {bound}"


def status(plan: Plan) -> str:
    """Return the status for a reader: a search that ends by itself has not failed."""
    return "finished" if plan.stopped_by == "work_limit" else plan.status.replace("_", " ")


def is_cut_short(plan: Plan) -> bool:
    """Tell whether the reader should be warned that the plan may be far from the best."""
    return plan.stopped_by in _STOPS or not math.isfinite(plan.bound)


def money_basis(scenario: Scenario) -> str:
    """Return what undiscounted money means under this scenario."""
    if not scenario.inflation:
        return "not discounted"
    return f"in the money of its year, with inflation of {100 * scenario.inflation:g}% a year"


def work_done(result: Evaluation) -> str:
    scenario, jobs = result.scenario, int(result.years["sections_treated"].sum())
    if not jobs:
        return "No work is done."
    treated = int(result._actions.any(axis=1).sum())
    total = scenario.budget.total
    opening = f"Over all {scenario.years} years, " * has_outlook(scenario)
    budget = "" if total is None else f", out of a budget of {rounded_money(total, scenario)}"
    return (
        f"{opening}{counted(jobs, 'treatment')} on {treated:,} of "
        f"{counted(len(result.network), 'section')} cost{'s' if jobs == 1 else ''} "
        f"{rounded_money(result.years['spend'].sum(), scenario)}{budget}."
    )


def outcome(result: Evaluation) -> str:
    """Return the condition now, and at the end of the programme and of all the years."""
    scenario, years = result.scenario, result.years
    rows = sorted({scenario.programme_years - 1, scenario.years - 1})
    today, *means = conditions([_mean_today(result), *years["mean_condition"][rows]], result)
    names = [year_name(year, scenario) for year in years["year"][rows]]
    steps = [f"{today} before any work"] * bool(str(today))
    steps += [f"{mean} in {name}" for mean, name in zip(means, names, strict=True)]
    return (
        f"Mean {condition_name(scenario)} is {joined(steps)}, when "
        f"{years['share_poor'][-1]:.1%} of the area is poor."
    )


def _mean_today(result: Evaluation) -> float:
    count = len(result.network)
    untreated = result._condition_under(np.arange(count), np.zeros((count, 1), np.uint8))
    return float(np.average(untreated[:, 0], weights=units.area_m2(result.network)))


def conditions(values: Iterable[float], result: Evaluation) -> list[Entry]:
    """Return conditions with the decimals that suit their scale."""
    return numbers(values, decimals=decimals_for(result._bands))


def bands(result: Evaluation) -> str:
    poor, good = result._bands
    return f"Good is {condition_name(result.scenario)} {good:g} or more; poor is below {poor:g}."
