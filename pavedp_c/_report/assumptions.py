"""A scenario in words, for a reader who has not seen its file."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import PurePath

import msgspec

from .._model.columns import Cell, Column
from .._model.parts import M2_PER_YD2, Bar, Bound, Formula, Limit, Measure, Treatment
from .._model.projects import Projects
from .._model.scenario import Scenario
from .._solve.results.evaluation import Evaluation
from . import units, wording
from .listing import Listing

_MOST_BARS = 20
_GOALS = {
    "life_cycle_cost": "Least life-cycle cost: repair, maintenance and road users, less salvage",
    "condition": "Highest mean condition over all years, weighted by {}",
    "spend": "Least discounted spend that meets the limits",
}


def listings(result: Evaluation) -> list[Listing]:
    scenario = result.scenario
    return [
        _general(result),
        *(each(scenario) for each in (_funds, _treatments, _formulas, _columns)),
    ]


def _general(result: Evaluation) -> Listing:
    scenario = result.scenario
    rows = [
        ("Network", PurePath(result.network._source.name).name),
        ("Covers", wording.scope(result.network, scenario)),
        *[("Programme", _programme(scenario))] * wording.has_outlook(scenario),
        ("Objective", _goal(scenario)),
        ("Budget", wording.capitalised(budget(scenario))),
        *_rates(scenario),
        ("Timing", "Work is done at the start of a year; condition is taken after it"),
        *_condition(scenario),
        ("Bands", wording.bands(result)),
        *_cost_functions(scenario),
        *((f"Limit: {each.name or each.on}", _limit(each, scenario)) for each in scenario.limit),
    ]
    if scenario.committed:
        committed = [wording.counted(len(scenario.committed), "treatment")]
        if priced := sum(each.cost is not None for each in scenario.committed):
            committed.append(f"{priced:,} at their own price")
        if locked := sum(each.lock for each in scenario.committed):
            committed.append(f"{locked:,} with no other work before")
        rows.append(("Committed work", "; ".join(committed)))
    if scenario.barred:
        rows.append(("Barred work", _barred(scenario.barred)))
    if scenario.adopted is not None:
        within = f"{100 * scenario.adopted_within:g}%"
        rows.append(("Adopted programme", f"Its jobs are kept while that costs at most {within}"))
    if scenario.projects is not None:
        rows.append(("Projects", _neighbours(scenario.projects)))
    return Listing("Assumptions", (), rows)


def _programme(scenario: Scenario) -> str:
    span = wording.capitalised(wording.programme_span(scenario))
    return f"{span}; the later years are the outlook"


def _goal(scenario: Scenario) -> str:
    goal = scenario._goal
    if goal.is_measure:
        return f"{'Highest' if goal.is_maximised else 'Least'} {goal.name}, summed over the years"
    return _GOALS[goal.name].format(_formula(scenario.weight))


def _barred(bars: Sequence[Bar]) -> str:
    lines = [
        f"No {each.treatment or 'work'} on section {each.section}"
        + f" in {each.year}" * (each.year is not None)
        for each in bars[:_MOST_BARS]
    ]
    return "\n".join(lines + [f"and {len(bars) - _MOST_BARS:,} more"] * (len(bars) > _MOST_BARS))


def _funds(scenario: Scenario) -> Listing:
    rows = []
    for each in scenario.fund:
        share = "All" if each.share == 1 else f"Up to {100 * each.share:g}%"
        work = " or ".join(each.treatments or ["any work"])
        pays = f"{share} of {work} {_where(each.where)}".rstrip()
        rows.append((each.name, _values(each.yearly), pays))
    return Listing("Funds", ("Fund", wording.in_currency("A year", scenario), "May pay"), rows)


def _treatments(scenario: Scenario) -> Listing:
    rows = [
        (each.name, *(part(each, scenario) for part in (_price, _effect, _rules)))
        for each in scenario.treatment
    ]
    headers = ("Treatment", wording.in_currency("Price", scenario), "Effect", "Allowed")
    return Listing("Treatments", headers, rows)


def _formulas(scenario: Scenario) -> Listing:
    rows = []
    for name, variable in scenario.variables.items():
        then = "" if variable.next is None else f"\neach year becomes {_formula(variable.next)}"
        rows.append((name, "variable", f"starts at {_formula(variable.start)}{then}"))
    rows += [(name, "definition", _formula(text)) for name, text in scenario.definitions.items()]
    for name, points in scenario.tables.items():
        rows.append((name, "table", "; ".join(f"{_number(x)} → {_number(y)}" for x, y in points)))
    rows += [(name, "measure", measure(each)) for name, each in scenario.measures.items()]
    note = "In formulas, length, width and area are always metric." * units.is_us(scenario)
    return Listing("Formulas", ("Name", "Kind", "Formula"), rows, note)


def measure(given: Measure) -> str:
    if given.sum is not None:
        return f"sum of {_formula(given.sum)}"
    assert given.mean is not None
    weight = "area" if given.weight is None else _formula(given.weight)
    return f"mean of {_formula(given.mean)}, weighted by {weight}"


def _columns(scenario: Scenario) -> Listing:
    fields = msgspec.structs.asdict(scenario.columns)
    rows = [
        (name, _source(source))
        for name, source in (*fields.items(), *scenario.attributes.items())
        if isinstance(source, str | tuple | Column)
    ]
    filters = {"rows used": scenario.input.where, "rows left out": scenario.input.where_not}
    rows += [(label, _where(cells)) for label, cells in filters.items() if cells]
    if merge_by := scenario.input.merge_by:
        rows.append(("rows merged by", _source(merge_by)))
    return Listing("How the network was read", ("Field", "Source"), rows)


def budget(scenario: Scenario) -> str:
    given, parts = scenario.budget, []
    if given.total is not None:
        sense = "exactly" if given.exact else "at most"
        parts.append(f"{sense} {wording.exact_money(given.total, scenario)} in all")
    if given.yearly is not None:
        parts.append(f"at most {_values(given.yearly)} {scenario.currency}".rstrip() + " a year")
        if given.carry_over:
            parts.append("unspent money carries over")
    if scenario.fund:
        parts.append(f"besides that, {wording.joined([each.name for each in scenario.fund])}")
    return "; ".join(parts) or "none"


def _number(value: float) -> str:
    return f"{value:,.15g}"


def _converted(value: float, factor: float) -> str:
    """Return a given number in other units, without the digits that converting adds."""
    return _number(value if factor == 1 else float(f"{value * factor:.4g}"))


def _formula(value: Formula | Column) -> str:
    """Return a formula as it was typed."""
    if isinstance(value, Column):
        return _source(value)
    return value if isinstance(value, str) else _number(value)


def _rates(scenario: Scenario) -> Iterator[tuple[str, str]]:
    nominal = ", nominal (it includes inflation)" * bool(scenario.inflation)
    yield "Discount rate", f"{100 * scenario.discount_rate:g}% a year{nominal}"
    if scenario.inflation:
        yield (
            "Inflation",
            f"{100 * scenario.inflation:g}% a year on prices and costs, which are given for "
            f"{wording.year_name(scenario.start_year, scenario)}. Budgets, measures and committed "
            "costs are in the money of their own year",
        )
    yield "Traffic growth", f"{100 * scenario.traffic_growth:g}% a year"


def _neighbours(given: Projects) -> str:
    ends = "their lines meet" if given.geometry else f"{given.start} or {given.end} is shared"
    route = f" on the same {given.route}" if given.route else ""
    return f"Sections are neighbours where {ends}{route}; with the same work they are one project"


def _where(cells: Mapping[str, Cell | tuple[Cell, ...]]) -> str:
    lists = {name: each if isinstance(each, tuple) else (each,) for name, each in cells.items()}
    return ", ".join(
        f"where {name} is {' or '.join(map(str, each))}" for name, each in lists.items()
    )


def _values(bound: Bound) -> str:
    if isinstance(bound, tuple):
        return " / ".join(map(_number, bound))
    return _number(bound) if isinstance(bound, float | int) else "today's value"


def _condition(scenario: Scenario) -> Iterator[tuple[str, str]]:
    given = scenario.condition
    if given.model == "aashto":
        ageing = f", and by {given.ageing_per_year:g} a year with age" * (given.ageing_per_year > 0)
        yield (
            "Condition model",
            f"AASHTO: the present serviceability index (PSI) starts at {given.initial:g} and "
            f"falls with traffic load{ageing}",
        )
    elif given.model == "curves":
        for family, points in given.curves.items():
            curve = ", ".join(f"{condition:g} at {age:g}" for age, condition in points)
            yield f"Condition curve: {family}", f"{curve} years"
        if given.pace != 1:
            yield "Years of wear in a year", _formula(given.pace)
    elif given.formula is not None and given.scale is not None:
        yield "Condition", _formula(given.formula)
        yield "Scale", "{:g} (worst) to {:g} (best)".format(*given.scale)
    else:
        yield "Condition model", "Tables given by the caller"
    if given.minimum is not None:
        yield "Minimum", f"No section below {wording.condition_name(scenario)} {given.minimum:g}"


def _cost_functions(scenario: Scenario) -> Iterator[tuple[str, str]]:
    costs, area = scenario.costs, units.of_area(scenario)
    functions = [
        ("Maintenance per {} a year", costs.maintenance_per_m2, area, "m²"),
        ("User cost per vehicle-{}", costs.user_per_vehicle_km, units.of_length(scenario), "km"),
        ("Salvage value per {}", costs.salvage_per_m2, area, "m²"),
    ]
    for label, given, unit, metric in functions:
        if isinstance(given, str):  # a formula stays as it was typed
            yield wording.in_currency(label.format(metric), scenario), given
        elif any(terms := given if isinstance(given, tuple) else (given,)):
            formula = _polynomial(terms, wording.condition_name(scenario), unit.size)
            yield wording.in_currency(label.format(unit.symbol), scenario), formula


def _polynomial(terms: Sequence[float], variable: str, factor: float) -> str:
    powers = ["", f" × {variable}", *(f" × {variable}{power}" for power in "²³⁴⁵⁶⁷")]
    pairs = zip(terms, powers, strict=False)
    parts = [_converted(term, factor) + power for term, power in pairs if term]
    return " + ".join(parts).replace("+ -", "− ")


def _limit(limit: Limit, scenario: Scenario) -> str:
    subject = limit.on if limit.on in scenario.measures else limit.on.replace("_", " ").capitalize()
    if limit.below is not None:
        subject = f"Share of area below {limit.below:g}"
    sides = {"at least": limit.min, "at most": limit.max}
    bounds = [f"{side} {_values(bound)}" for side, bound in sides.items() if bound is not None]
    period = "summed over the years" if limit.summed else "in each year"
    if limit.years is not None:
        first, last = limit.years
        period = f"in {first}" if first == last else f"{period} from {first} to {last}"
    parts = [f"{subject} {' and '.join(bounds)} {period}"]
    if limit.treatments:
        parts.append(f"on {' and '.join(limit.treatments)}")
    if limit.where:
        parts.append(_where(limit.where))
    return ", ".join(parts)


def _price(treatment: Treatment, scenario: Scenario) -> str:
    per_m2, per_yd2 = treatment.cost_per_m2, treatment.cost_per_yd2
    if units.is_us(scenario) and isinstance(per_m2, float | int):
        per_yd2, per_m2 = _converted(per_m2, M2_PER_YD2), None
    prices = {
        "per m²": per_m2,
        "per yd²": per_yd2,
        "per section": treatment.cost,
        "per project": treatment.setup_cost or None,
    }
    return ";\n".join(
        f"{_formula(price)} {unit}" for unit, price in prices.items() if price is not None
    )


def _source(column: str | tuple[str, ...] | Column) -> str:
    if not isinstance(column, Column):
        return f"column {column}" if isinstance(column, str) else f"columns {', '.join(column)}"

    def text(value: object) -> str:
        if isinstance(value, dict):
            return ", ".join(f"{key} → {text(item)}" for key, item in value.items())
        if isinstance(value, tuple | list):
            return ", ".join(map(text, value))
        return _number(value) if isinstance(value, float) else str(value)

    given, defaults = msgspec.to_builtins(column), Column()
    keys = zip(column.__struct_fields__, column.__struct_encode_fields__, strict=True)
    return "; ".join(
        f"{key} {text(given[key])}"
        for field, key in keys
        if getattr(column, field) != getattr(defaults, field)
    )


def _effect(treatment: Treatment, scenario: Scenario) -> str:
    effects = []
    if treatment.thickness_cm is not None:
        kept = f" + {treatment.retained:g} × the old" if treatment.retained else ""
        thickness = _given_in(units.of_thickness(scenario), treatment.thickness_cm)
        effects.append(f"equivalent thickness becomes {thickness}{kept}")
    if treatment.reset_to is not None:
        effects.append(f"resets the condition to {_formula(treatment.reset_to)}")
    if treatment.extends_years is not None:
        effects.append(f"adds {wording.counted(treatment.extends_years, 'year')} of life")
    if treatment.becomes:
        effects.append(f"the section becomes {treatment.becomes}")
    words = [wording.capitalised("; ".join(effects))] if effects else []
    changes = [f"{name} = {_formula(value)}" for name, value in treatment.sets.items()]
    return "\n".join([*words, *changes]) or "As in the condition model"


def _given_in(unit: units.Unit, metric: float) -> str:
    return f"{_converted(metric, 1 / unit.size)} {unit.symbol}"


def _rules(treatment: Treatment, scenario: Scenario) -> str:
    word = wording.condition_name(scenario)
    rules = [f"on {' or '.join(treatment.families)}"] if treatment.families else []
    if treatment.when is not None:
        rules.append(f"when {_formula(treatment.when)}")
    low, high = treatment.min_condition, treatment.max_condition
    if low is not None and high is not None:
        rules.append(f"at {word} {low:g} to {high:g}")
    elif low is not None:
        rules.append(f"at {word} {low:g} or more")
    elif high is not None:
        rules.append(f"at {word} {high:g} or less")
    if treatment.min_interval > 1:
        rules.append(f"next work {treatment.min_interval} or more years later")
    if treatment.min_length_km:
        length = _given_in(units.of_length(scenario), treatment.min_length_km)
        rules.append(f"in projects of {length} or more")
    return ";\n".join(rules) or "always"
