"""The five funding scenarios of a report to a council."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

from ..._model.arrays import Table, built_in
from ..._model.errors import InfeasibleError, InputError, StoppedError
from ..._model.network import Network
from ..._model.scenario import Scenario
from ..optimize import best_plan
from ..problem.problem import Problem
from ..results.evaluation import Evaluation, records
from ..results.proven_plan import Plan, finite_or_none
from ..run import Progress, Run, checked_gap
from .backlog import BACKLOG, backlog
from .least_budget import Needs, least_budget

NOTHING, CURRENT, HOLD, RAISE, UNCONSTRAINED = NAMES = (
    "do nothing",
    "current budget",
    "hold condition",
    "raise condition",
    "unconstrained",
)
DEFAULT_RISE = 0.05  # of the condition's scale


@dataclass(frozen=True, eq=False)
class StudyScenario:
    """One of the five scenarios of a `Study`, which describes these fields."""

    scenario: str
    status: str
    gap: float | None = None
    budget: float | tuple[float, ...] | None = None
    message: str | None = None
    years: Table | None = None
    plan: Evaluation | None = None

    def to_dict(self) -> dict[str, Any]:
        return {
            "scenario": self.scenario,
            "status": self.status,
            "gap": None if self.gap is None else finite_or_none(self.gap),
            "budget": list(self.budget) if isinstance(self.budget, tuple) else self.budget,
            "message": self.message,
            "years": [] if self.years is None else records(self.years),
        }


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """What five levels of funding cost, and the condition and backlog that they leave.

    Made by `study`.

    Attributes
    ----------
    scenarios : tuple
        "do nothing", "current budget", "hold condition", "raise condition" and "unconstrained".
        Each has that name as `scenario`, and the `status`, `gap`, `budget`, `message` and `years`
        of the JSON, with `years` as a dict of arrays. Its `plan` is a `Plan`, or for doing nothing
        an `Evaluation`. Where no plan was found, `years` and `plan` are None.
    today : float
        The mean condition in the first year, before any work.
    target : float
        The mean condition that "raise condition" reaches.
    target_year : int
        The year from which it does.
    """

    scenarios: tuple[StudyScenario, ...]
    today: float
    target: float
    target_year: int
    _idle: Evaluation  # of doing nothing, under the scenario as it was given

    def to_dict(self) -> dict[str, Any]:
        """Return the object that `pavedp study --json` prints."""
        fields = {
            "today": self.today,
            "target": self.target,
            "target_year": self.target_year,
            "scenarios": [each.to_dict() for each in self.scenarios],
        }
        return dict(built_in(fields))

    def __repr__(self) -> str:
        planned = sum(each.plan is not None for each in self.scenarios)
        return f"<Study: {planned} of {len(self.scenarios)} scenarios have a plan>"


def funding_study(
    network: Network, scenario: Scenario, raise_by: float | None, gap: float | None, run: Run
) -> Study:
    checked_gap(gap, 0.0)
    if raise_by is not None and not (isinstance(raise_by, Real) and 0 <= raise_by < math.inf):
        raise InputError(f"raise_by is {raise_by!r}. Give points of condition, 0 or more.")
    problem = Problem(network, scenario)
    low, high = problem.model.scale
    idle = Evaluation(problem, problem.no_work())
    today = float(idle.years["mean_condition"][0])
    target = today + (DEFAULT_RISE * (high - low) if raise_by is None else raise_by)
    years_before = scenario.programme_years - 1
    rising = [today] * years_before + [target] * (scenario.years - years_before)

    done = {NOTHING: StudyScenario(NOTHING, "evaluated", None, 0.0, None, _years(idle, run), idle)}

    def planned(settings: Scenario) -> Callable[[Run], Plan]:
        return lambda own: best_plan(network, settings, gap, own)

    def needed(name: str, means: list[float]) -> Callable[[Run], Needs]:
        def search(own: Run) -> Needs:
            # So no scenario asks for more money than another that also meets its target.
            known = [each.plan._actions for each in done.values() if each.plan is not None]
            settings = _with_target(scenario, name, means)
            return least_budget(network, settings, gap, own, known, insists=False)

        return search

    searches: dict[str, Callable[[Run], Plan | Needs]] = {
        CURRENT: planned(scenario),
        UNCONSTRAINED: planned(scenario.replace(budget=None, fund=None)),
        RAISE: needed(RAISE, rising),
        HOLD: needed(HOLD, [today] * scenario.years),
    }
    for left, (name, search) in zip(range(len(searches), 0, -1), searches.items(), strict=True):
        done[name] = _searched(name, search, run, 1 / left)
    done[CURRENT] = replace(done[CURRENT], budget=scenario.budget.yearly)  # even with no plan
    scenarios = tuple(done[name] for name in NAMES)
    return Study(scenarios, today, target, scenario.start_year + years_before, idle)


def _with_target(scenario: Scenario, name: str, means: list[float]) -> Scenario:
    while any(limit.name == name for limit in scenario.limit):
        name += " (study)"
    target = {"name": name, "on": "mean_condition", "min": means}
    return scenario.replace(limit=[*scenario.to_dict().get("limit", ()), target])


def _searched(
    name: str, search: Callable[[Run], Plan | Needs], run: Run, time_share: float
) -> StudyScenario:
    """Search with an allowance of work of its own, as `optimize` or `needs` alone would."""

    def tell(progress: Progress) -> None:
        run._tell(replace(progress, stage=f"{name}: {progress.stage}"))

    seconds = None if run.time_limit is None else time_share * max(run.seconds_left, 0.0)
    try:
        if run.stopped_by == "interrupt":
            raise KeyboardInterrupt
        with Run(run.workers, seconds, tell) as own:
            found = search(own)
        if own.stopped_by == "interrupt":
            run.stopped_by = "interrupt"
        plan = found.plan if isinstance(found, Needs) else found
        budget = plan.scenario.budget.yearly
        return StudyScenario(name, found.status, found.gap, budget, None, _years(plan, run), plan)
    except InfeasibleError as error:
        status, message = "infeasible", str(error)
    except StoppedError as error:
        status, message = "no_plan", str(error)
    except KeyboardInterrupt as stop:
        run.note_stop(stop)
        status, message = "no_plan", "The study was interrupted before it found this plan."
    return StudyScenario(name, status, message=message)


def _years(result: Evaluation, run: Run) -> Table:
    return {**result.years, BACKLOG: backlog(result, run)}
