"""Checks between the keys of a scenario, once each has the right type."""

from collections import Counter
from collections.abc import Collection
from itertools import pairwise, product

from .columns import Column
from .errors import InputError, suggestion
from .parts import (
    BUILT_IN_MEASURES,
    LIFE_CYCLE_COST,
    MAX_FUNDS,
    OWN_MONEY,
    Aim,
    Budget,
    Commitment,
    Condition,
    Document,
    Limit,
    Treatment,
)
from .projects import check_projects

_EFFECT_KEYS = {
    "aashto": ("thickness_cm", "retained"),
    "curves": ("reset_to", "extends_years", "becomes"),
}
_CONDITION_KEYS = {
    "aashto": ("initial", "ageing_per_year"),
    "curves": ("pace",),
    "formulas": ("formula", "scale"),
}
# A measure is a column of the years' table, beside these.
_YEAR_COLUMNS = (
    *("year", "sections_treated", "share_good", "share_fair", "share_poor"),
    *("repair_cost", "maintenance_cost", "user_cost", "salvage_cost"),
)


def check(scenario: Document) -> None:
    """Raise an InputError for the first setting that contradicts another."""
    for key in ("discount_rate", "traffic_growth", "inflation"):
        rate = getattr(scenario, key)
        _require(
            -0.5 <= rate < 1,
            f"{key}: {rate:g} is outside -0.5 to 1. Give a fraction, such as 0.04 for 4 %.",
        )
    for key in ("committed", "adopted"):
        _require(
            getattr(scenario, f"{key}_file") is None,
            f"{key}_file works only in a scenario file. From Python, pass {key}=[...].",
        )
    _require(
        0 <= scenario.adopted_within < 1,
        f"adopted_within: {scenario.adopted_within:g} is outside 0 to 1. "
        "Give a fraction, such as 0.001 for 0.1 %.",
    )
    _require(
        (scenario.programme_years or 0) <= scenario.years,
        f"programme_years = {scenario.programme_years} is more than years = {scenario.years}. "
        "The programme is the first years of the plan: shorten it, or lengthen the plan.",
    )
    _require(bool(scenario.treatment), "There is no treatment. Add a [[treatment]].")
    _check_budget(scenario.budget, scenario.years)
    _check_condition(scenario.condition)
    _check_named_values(scenario)
    _check_measures(scenario)
    _check_objective(scenario)
    names = [treatment.name for treatment in scenario.treatment]
    _require_distinct(names, "treatments")
    _require_distinct([limit.name for limit in scenario.limit if limit.name], "limits")
    for treatment in scenario.treatment:
        _check_treatment(treatment, scenario.condition)
        for name in treatment.sets:
            _require(
                bool(scenario.variables),
                f'treatment "{treatment.name}", sets: declare "{name}" under [variables].',
            )
            place = f'treatment "{treatment.name}", sets'
            _require_known(name, scenario.variables, place, "variable")
    project_terms = {
        each.name: (each.setup_cost, each.min_length_km) for each in scenario.treatment
    }
    check_projects(scenario.projects, project_terms)
    for number, limit in enumerate(scenario.limit, 1):
        place = f'limit "{limit.name}"' if limit.name else f"limit[{number}]"
        _check_limit(limit, place, scenario)
        for name in limit.treatments or ():
            _require_known(name, names, f"{place}, treatments", "treatment")
    _check_funds(scenario, names)
    _check_committed(scenario, names)
    _check_barred(scenario, names)


def _check_committed(scenario: Document, names: list[str]) -> None:
    work: dict[tuple[str, int], Commitment] = {}
    for entry in scenario.committed:
        place = f'Committed work on section "{entry.section}"'
        _require_known(entry.treatment, names, place, "treatment")
        _require_year(entry.year, place, scenario)
        first = work.setdefault((str(entry.section), entry.year), entry)
        _require(
            first.treatment == entry.treatment,
            f"{place}: two treatments in year {entry.year}. Keep one.",
        )
        _require(
            (first.cost, first.lock) == (entry.cost, entry.lock),
            f"{place}: year {entry.year} is given twice, with another cost or lock. Keep one.",
        )


def _check_barred(scenario: Document, names: list[str]) -> None:
    for bar in scenario.barred:
        place = f'Barred work on section "{bar.section}"'
        if bar.treatment is not None:
            _require_known(bar.treatment, names, place, "treatment")
        if bar.year is not None:
            _require_year(bar.year, place, scenario)
    bars = {(str(bar.section), bar.year, bar.treatment) for bar in scenario.barred}
    for job in scenario.committed if bars else ():
        _require(
            bars.isdisjoint(product([str(job.section)], (job.year, None), (job.treatment, None))),
            f'Section "{job.section}": {job.treatment} in year {job.year} is both committed and '
            "barred. Remove one of the two.",
        )


def _require(holds: bool, message: str) -> None:
    if not holds:
        raise InputError(message)


def _require_known(name: str, known: Collection[str], place: str, kind: str) -> None:
    if name not in known:
        raise InputError(f'{place}: there is no {kind} "{name}". {suggestion(name, known)}')


def _require_distinct(names: list[str], kind: str) -> None:
    for name, count in Counter(names).items():
        _require(count == 1, f'{count} {kind} are named "{name}". Give each its own name.')


def _require_year(year: int, place: str, scenario: Document) -> None:
    first, last = scenario.start_year, scenario.start_year + scenario.years - 1
    _require(
        first <= year <= last,
        f"{place}: year {year} is outside the plan, {first} to {last}. "
        "Years are labelled from start_year.",
    )


def _check_budget(budget: Budget, years: int) -> None:
    _require(not budget.exact or budget.total is not None, "budget.exact needs budget.total.")
    _require(
        not budget.carry_over or budget.yearly is not None, "budget.carry_over needs budget.yearly."
    )
    _check_amounts(budget.yearly, "budget.yearly", years)


def _check_amounts(amounts: float | tuple[float, ...] | None, place: str, years: int) -> None:
    if isinstance(amounts, tuple):
        _require(
            len(amounts) == years,
            f"{place} has {len(amounts)} amounts for {years} years. "
            "Give one amount, or one a year.",
        )


def _check_funds(scenario: Document, names: list[str]) -> None:
    funds, budget = scenario.fund, scenario.budget
    if not funds:
        return
    _require(
        len(funds) <= MAX_FUNDS,
        f"There are {len(funds)} funds, and {MAX_FUNDS} is the most. Merge funds that have the "
        "same rules, and add money that can pay for anything to budget.yearly.",
    )
    _require(
        budget.yearly is not None,
        "[[fund]] needs budget.yearly, the agency's own money. Give it, even if it is 0.",
    )
    for key, is_given in (("carry_over", budget.carry_over), ("total", budget.total is not None)):
        _require(
            not is_given,
            f"[[fund]] does not go with budget.{key}, since each year's jobs are paid from that "
            f"year's money. Remove {key}.",
        )
    _require_distinct([fund.name for fund in funds], "funds")
    for fund in funds:
        place = f'fund "{fund.name}"'
        _require(
            fund.name != OWN_MONEY, f"{place}: that name is for the agency's own money. Rename it."
        )
        _require(
            0 < fund.share <= 1,
            f"{place}: share is {fund.share:g}. Give a fraction above 0 and up to 1, such as 0.8 "
            "for 80 %.",
        )
        _check_amounts(fund.yearly, f"{place}, yearly", scenario.years)
        for name in fund.treatments or ():
            _require_known(name, names, f"{place}, treatments", "treatment")


def _check_objective(scenario: Document) -> None:
    if not isinstance(aim := scenario.objective, Aim):
        return
    _require(
        (aim.min is None) != (aim.max is None),
        'objective: give either min or max, as in { min = "carbon" }. '
        "To hold a second measure in check, add a [[limit]] with summed = true.",
    )
    name = aim.min or aim.max or ""
    if name not in scenario.measures:
        if (word := name.removeprefix("mean_")) in (LIFE_CYCLE_COST, "condition", "spend"):
            remedy = f'For the built-in aim, write objective = "{word}".'
        else:
            remedy = suggestion(name, scenario.measures) or "Declare it under [measures]."
        raise InputError(f'objective: there is no measure "{name}". {remedy}')


def _check_condition(condition: Condition) -> None:
    if condition.good is not None and condition.poor is not None:
        _require(condition.poor <= condition.good, "condition.poor is above good. Swap them.")
    for model, keys in _CONDITION_KEYS.items():
        for key in keys:
            _require(
                model == condition.model or getattr(condition, key) == getattr(Condition(), key),
                f'condition.{key} belongs to model = "{model}". '
                "Remove it, or change condition.model.",
            )
    if condition.model == "formulas":
        _require(condition.formula is not None, 'model = "formulas" needs condition.formula.')
        _require(
            condition.scale is not None and condition.scale[0] < condition.scale[1],
            'model = "formulas" needs condition.scale = [worst, best], such as [0, 100]. '
            "Higher is better.",
        )
    if condition.model != "curves":
        _require(not condition.curves, 'condition.curves needs condition.model = "curves".')
        return
    _require(bool(condition.curves), 'model = "curves" needs a curve under [condition.curves].')
    for family, points in condition.curves.items():
        place = f"condition.curves.{family}"
        _require(len(points) >= 2, f"{place}: give at least two [age, condition] points.")
        for (age, value), (next_age, next_value) in pairwise(points):
            _require(
                next_age > age and next_value <= value,
                f"{place}: [{next_age:g}, {next_value:g}] follows [{age:g}, {value:g}]. "
                "Ages must rise and conditions fall.",
            )


def _check_named_values(scenario: Document) -> None:
    sources = {f"attributes.{name}": source for name, source in scenario.attributes.items()}
    for name, variable in scenario.variables.items():
        if isinstance(variable.start, Column):
            sources[f"variables.{name}.start"] = variable.start
    for place, source in sources.items():
        _require(
            isinstance(source, str) or source.unit is None,
            f"{place}: unit goes only in [columns]. Use factor to convert the values.",
        )
    for name, points in scenario.tables.items():
        _require(bool(points), f"tables.{name}: give its [x, y] points.")
        for (x, _), (next_x, _) in pairwise(points):
            _require(next_x > x, f"tables.{name}: x = {next_x:g} follows {x:g}. Each x must rise.")


def _check_measures(scenario: Document) -> None:
    for name, measure in scenario.measures.items():
        _require(
            bool(name.strip()) and name not in (*BUILT_IN_MEASURES, *_YEAR_COLUMNS),
            f'measures: the name "{name}" is taken by a built-in result. Rename it.',
        )
        _require(
            (measure.sum is None) != (measure.mean is None),
            f"measures.{name}: give either sum or mean.",
        )
        _require(
            measure.sum is None or measure.weight is None,
            f"measures.{name}: weight goes only with mean. Multiply by it in the sum.",
        )


def _check_treatment(treatment: Treatment, condition: Condition) -> None:
    place = f'treatment "{treatment.name}"'
    _require(
        (treatment.cost_per_m2, treatment.cost_per_yd2, treatment.cost) != (None, None, None),
        f'{place}: the key "cost_per_m2" is missing. Give it or cost_per_yd2, or cost, or both.',
    )
    _require(
        treatment.cost_per_m2 is None or treatment.cost_per_yd2 is None,
        f"{place}: cost_per_m2 and cost_per_yd2 are the same unit cost. Keep one.",
    )
    for model, keys in _EFFECT_KEYS.items():
        for key in keys:
            _require(
                model == condition.model or getattr(treatment, key) is None,
                f'{place}: {key} belongs to model = "{model}", not "{condition.model}". '
                "Remove it, or change condition.model.",
            )
    if treatment.min_condition is not None and treatment.max_condition is not None:
        _require(
            treatment.min_condition <= treatment.max_condition,
            f"{place}: min_condition is above max_condition, so it is never allowed. Swap them.",
        )
    if condition.model == "aashto":
        _require(
            treatment.thickness_cm is not None and treatment.retained is not None,
            f"{place}: give thickness_cm and retained (the paper's overlay has 5 and 0.8).",
        )
    elif condition.model == "curves":
        _require(
            (treatment.reset_to is None) != (treatment.extends_years is None),
            f"{place}: give either reset_to or extends_years.",
        )
        for family in treatment.families or ():
            _require_known(family, condition.curves, f"{place}, families", "curve")
        if treatment.becomes is not None:
            _require(treatment.reset_to is not None, f"{place}: becomes needs reset_to.")
            _require_known(treatment.becomes, condition.curves, f"{place}, becomes", "curve")


def _check_limit(limit: Limit, place: str, scenario: Document) -> None:
    measures = [*BUILT_IN_MEASURES, LIFE_CYCLE_COST, *scenario.measures]
    _require(
        limit.on in measures,
        f'{place}, on: "{limit.on}" is not known. {suggestion(limit.on, measures)}',
    )
    _require(
        limit.summed or limit.on != LIFE_CYCLE_COST or limit.on in scenario.measures,
        f"{place}: the life-cycle cost is a sum over the years. Add summed = true.",
    )
    _require(limit.min is not None or limit.max is not None, f"{place}: give min, max or both.")
    _require(
        (limit.below is not None) == (limit.on == "share_below"),
        f'{place}: below and on = "share_below" go together. Give both or neither.',
    )
    _require(
        limit.treatments is None or limit.on == "spend",
        f'{place}: treatments goes only with on = "spend".',
    )
    span = scenario.years
    if limit.years is not None:
        for year in limit.years:
            _require_year(year, place, scenario)
        span = limit.years[1] - limit.years[0] + 1
        _require(span > 0, f"{place}: years runs backwards. Give [first, last].")
    most_share = span if limit.summed else 1
    for key, bound in (("min", limit.min), ("max", limit.max)):
        if bound is None:
            continue
        _require(
            not limit.summed or isinstance(bound, float),
            f"{place}: with summed = true, {key} is one number, for the sum over the years.",
        )
        if isinstance(bound, str):
            _require(limit.on != "spend", f'{place}: spend has no value "today". Give an amount.')
            continue
        values = bound if isinstance(bound, tuple) else (bound,) * span
        _require(
            len(values) == span,
            f"{place}: {key} has {len(values)} values for {span} years. Give one, or one a year.",
        )
        _require(
            limit.on != "share_below" or all(0 <= value <= most_share for value in values),
            f"{place}: {key} is a share from 0 to 1, such as 0.10 for 10 %.",
        )
        _require(
            limit.on != "spend" or min(values) >= 0, f"{place}: {key} is negative. Give an amount."
        )
