"""What a council member reads: what each choice costs, and what it leaves."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..._model.parts import TOLERANCE
from ..._model.scenario import Scenario
from ..._solve.analysis.backlog import BACKLOG
from ..._solve.analysis.funding_study import NAMES, Study, StudyScenario
from .. import palette, wording
from ..charts import by_year
from ..charts.description import Chart, Line, around, money_axis
from ..listing import Entry, Listing, Number, by_columns, numbers

_DIGITS = 3  # of an amount of money: a forecast has no more
_WIDE_GAP = 0.05  # beyond which a budget that was found may be well above the least
_COLOURS = dict(
    zip(NAMES, [palette.BANDS["poor"], *map(palette.series, range(3)), palette.INK], strict=True)
)


def title(study: Study) -> str:
    name = study._idle.scenario.name
    return f"Pavement funding study: {name}" if name else "Pavement funding study"


def label(choice: StudyScenario) -> str:
    return wording.capitalised(choice.scenario)


def _today(study: Study, key: str) -> float:
    """Return a column's value in the first year, before any work."""
    years = study.scenarios[0].years
    assert years is not None
    return float(years[key][0])


def today_in_words(study: Study) -> str:
    scenario, best = study._idle.scenario, study._idle._problem.model.scale[1]
    backlog = _money(_today(study, BACKLOG), scenario)
    owed = f"Making them all good would cost {backlog}: that is the backlog."
    return (
        f"Today the roads' mean {wording.condition_name(scenario)} is "
        f"{_condition(study.today, study)}, where {best:.3g} is the best. "
        f"{_today(study, 'share_poor'):.0%} of their area is poor. "
        f"{f'The backlog is {backlog}.' if BACKLOG in scenario.measures else owed}"
    )


def choices_in_words(study: Study) -> list[tuple[str, str]]:
    """Return each choice's name, with what it costs and leads to."""
    scenario = study._idle.scenario
    _, current, hold, rise, free = study.scenarios
    year = wording.year_name(study.target_year, scenario)
    goals = (
        f"to keep the mean at {_condition(study.today, study)} or more in every year",
        f"to raise the mean to {_condition(study.target, study)} by {year}",
    )
    costs = (
        "No money is spent.",
        _current_money(scenario),
        *(
            _money_needed(*each, current, scenario)
            for each in zip((hold, rise), goals, strict=True)
        ),
        _unlimited_money(free, scenario),
    )
    return [
        (label(choice), f"{cost} {_outcome(study, choice)}")
        for choice, cost in zip(study.scenarios, costs, strict=True)
    ]


def _current_money(scenario: Scenario) -> str:
    yearly, total = scenario.budget.yearly, scenario.budget.total
    parts = []
    if yearly is not None:
        on_average = " on average" * isinstance(yearly, tuple)
        parts.append(
            f"{wording.rounded_money(float(np.mean(yearly)), scenario)} a year{on_average}"
        )
    if total is not None:
        parts.append(f"{wording.rounded_money(total, scenario)} in all")
    if scenario.fund:
        parts.append(f"{wording.counted(len(scenario.fund), 'fund')} besides")
    return f"{', and '.join(parts)}." if parts else "No budget was given."


def _unlimited_money(choice: StudyScenario, scenario: Scenario) -> str:
    if choice.years is None:
        return "Money is no limit."
    return f"Money is no limit, and {_money(choice.years['spend'][0], scenario)} is spent at once."


def _money_needed(
    choice: StudyScenario, goal: str, current: StudyScenario, scenario: Scenario
) -> str:
    goal += " and meet the agency's own limits" * _has_limits(scenario)
    if choice.budget is None:
        return f"The aim is {goal}."
    amount = _yearly(choice, upwards=True)
    at_most = "at most " * ((choice.gap or 0.0) > _WIDE_GAP)
    words = f"It takes {at_most}{wording.rounded_money(amount, scenario)} a year {goal}"
    if current.budget is None or not (more := amount - _yearly(current)):
        return f"{words}."
    words += f": {_money(abs(more), scenario)} {'more' if more > 0 else 'less'} than now"
    if more < 0 and choice.plan is not None and current.years is not None:
        floor = np.array(choice.plan.scenario.limit[-1].min)
        if (current.years["mean_condition"] < floor - TOLERANCE).any():
            words += ", if the work is chosen for that aim"
    return f"{words}."


def _outcome(study: Study, choice: StudyScenario) -> str:
    scenario = study._idle.scenario
    if choice.years is None:
        is_proven = choice.status == "infeasible"
        return "No plan can meet its targets." if is_proven else "No plan was found."
    mean, backlog = choice.years["mean_condition"][-1], choice.years[BACKLOG][-1]
    condition = _change(_condition(study.today, study), _condition(mean, study), mean > study.today)
    before = _today(study, BACKLOG)
    debt = _change(_money(before, scenario), _money(backlog, scenario), backlog > before)
    return (
        f"By {wording.year_name(wording.last_year(scenario), scenario)}, "
        f"{wording.condition_name(scenario)} {condition} and the backlog {debt}."
    )


def _change(before: str, after: str, rises: bool) -> str:
    return f"{'stays at' if before == after else 'rises to' if rises else 'falls to'} {after}"


def summary(study: Study) -> Listing:
    """Return today and the five choices, at the end of the programme and of the plan."""
    scenario = study._idle.scenario

    def figures(key: str, year: int) -> list[float]:
        at = year - scenario.start_year
        later = (
            math.nan if each.years is None else each.years[key][at] for each in study.scenarios
        )
        return [_today(study, key), *later]

    def money(amounts: list[float]) -> list[Entry]:
        return numbers(map(_rounded, amounts), "money")

    spends = [math.nan if x.years is None else x.years["spend"].sum() for x in study.scenarios]
    columns: dict[str, list[Entry]] = {
        "Choice": ["Today", *map(label, study.scenarios)],
        "Budget a year": ["", *_budgets(study)],
        f"Spend in {wording.counted(scenario.years, 'year')}": ["", *money(spends)],
    }
    last = wording.last_year(scenario)
    years = {year: wording.year_name(year, scenario) for year in (study.target_year, last)}
    condition = wording.capitalised(wording.condition_name(scenario))
    for year, name in years.items():
        columns[f"{condition} in {name}"] = wording.conditions(
            figures("mean_condition", year), study._idle
        )
    columns[f"Poor area in {years[last]}"] = numbers(figures("share_poor", last), "share")
    for year, name in years.items():
        columns[f"Backlog in {name}"] = money(figures(BACKLOG, year))
    return by_columns("What each choice costs and leaves", columns, " ".join(_notes(study)))


def _budgets(study: Study) -> Iterator[Entry]:
    for choice in study.scenarios:
        if choice.budget is not None:
            yield Number(_yearly(choice, upwards=choice is not study.scenarios[1]), "money")
        else:
            yield "no plan" if choice.plan is None else "no limit"


def _notes(study: Study) -> Iterator[str]:
    scenario = study._idle.scenario
    unit = f"in {scenario.currency}, " if scenario.currency else ""
    yield f"Money is {unit}rounded, and {wording.money_basis(scenario)}."
    if BACKLOG in scenario.measures:
        yield "The backlog is the scenario's own measure of that name."
    else:
        yield "The backlog is what it would cost in that year to make every road good."
    yield wording.bands(study._idle)
    if scenario.fund:
        yield "Budgets are the agency's own money; spend includes what the funds pay."
    if _has_limits(scenario) or scenario.committed:
        yield "Every choice but doing nothing also keeps the agency's own limits and commitments."


def _has_limits(scenario: Scenario) -> bool:
    return bool(scenario.limit) or scenario.condition.minimum is not None


def charts(study: Study) -> list[Chart]:
    """Return the mean condition and the backlog by year, with the same line for each choice."""
    planned = [each for each in study.scenarios if each.plan is not None]
    condition = by_year.mean_condition({label(x): x.plan for x in planned if x.plan is not None})
    backlogs = [each.years[BACKLOG] for each in planned if each.years is not None]
    lines = [
        replace(line, colour=_COLOURS[each.scenario])
        for line, each in zip(condition.series, planned, strict=True)
        if isinstance(line, Line)
    ]
    highest = around(np.concatenate([[0], *backlogs]))[1]

    def with_today(series: list[Line], value: float) -> list[Line]:
        across = [condition.x.low, condition.x.high]
        return [*series, Line("Today", across, [value, value], palette.GREY, 1)]

    owed = [replace(line, y=values) for line, values in zip(lines, backlogs, strict=True)]
    return [
        condition._replace(series=with_today(lines, study.today), title=condition.y.label),
        condition._replace(
            y=money_axis("Backlog", 0, highest, study._idle.scenario),
            series=with_today(owed, _today(study, BACKLOG)),
            title="Backlog",
        ),
    ]


def _yearly(choice: StudyScenario, upwards: bool = False) -> float:
    """Return the mean yearly budget. One that is needed is rounded up, so that it stays enough."""
    amount = float(np.mean(choice.budget or 0.0))
    return _rounded(amount, upwards=True) if upwards else amount


def _rounded(amount: float, upwards: bool = False) -> float:
    if not amount or not math.isfinite(amount):
        return amount
    step: float = 10.0 ** (math.floor(math.log10(abs(amount))) + 1 - _DIGITS)
    return step * (math.ceil(amount / step - 1e-9) if upwards else round(amount / step))


def _money(amount: float, scenario: Scenario) -> str:
    return wording.rounded_money(_rounded(amount), scenario)


def _condition(value: float, study: Study) -> str:
    return str(wording.conditions([value], study._idle)[0])
