"""Plans with set-up costs and least lengths, beside two usual ways to get projects."""

import math
import warnings

import numpy as np

import pavedp_c as pv
from pavedp_c._model.arrays import Actions, IntArray
from pavedp_c._solve.dp.best_schedules import BestSchedules
from pavedp_c._solve.options import owners
from pavedp_c._solve.problem.limits import Limits
from pavedp_c._solve.problem.problem import Problem
from pavedp_c._solve.projects.catalogue import every_schedule, signatures
from pavedp_c._solve.projects.layout import Layout
from pavedp_c._solve.projects.setups import Setups
from pavedp_c._solve.run import Run

from .cases import Case, has_agency_cases, load
from .measure import duration, gap_text, in_fresh_process, peak_mb, row, table, timed

CASES = ("iowa/projects", "san-diego/projects")
# The case, its years, and the gap asked; None is the default.
TIMED = (
    ("iowa/projects", 10, 1e-3),
    ("iowa/projects", 10, None),
    ("san-diego/projects", 10, 1e-2),
    ("san-diego/projects", 10, None),
    ("san-diego/projects", 20, 1e-3),
)
# From a separate implementation: a plan that no bound may pass, and a bound that no plan may.
KNOWN_RANGES = {
    ("iowa/projects", 10): (76.979462, 77.546339),
    ("san-diego/projects", 10): (69.950583, 71.99),
}
# A fixed group's sections differ in condition by at most one of these; the best is reported.
LIKENESSES = (10, 20, 30)


def run(quick: bool) -> None:
    if quick or not has_agency_cases():
        return
    table(
        "Projects: time to a proven gap",
        "Two workers, in a new process; reading the files is not timed.",
        *("Case", "Years", "Gap asked", "Objective", "Bound", "Gap", "Time", "Peak memory"),
    )
    for name, years, gap in TIMED:
        asked = gap_text(gap) if gap else "default"
        row(name, str(years), asked, *in_fresh_process(_timed, name, years, gap))
    table(
        "Projects: beside two usual ways",
        "Every schedule here keeps the budgets and the least lengths, and pays the same set-ups.",
        *("Case", "Way", "Objective", "Projects", "Median length"),
    )
    for name in CASES:
        case = load(name)
        ways = {
            "chosen with the work": pv.optimize(*case, workers=2),
            "planned without set-ups, then cut": cut_to_fit(case),
            "groups fixed beforehand": max(
                (on_fixed_groups(case, likeness) for likeness in LIKENESSES),
                key=lambda result: result.objective,
            ),
        }
        for way, result in ways.items():
            if not result.feasible or result.projects is None:
                raise AssertionError(f"{name}, {way}: {result.violations['message'][:3]}")
            lengths = result.projects["length_km"]
            figures = f"{result.objective:.3f}", f"{len(lengths):,}", f"{np.median(lengths):.2f} km"
            row(name, way, *figures)


def _timed(name: str, years: int, gap: float | None) -> list[str]:
    warnings.simplefilter("ignore", pv.InputWarning)
    network, scenario = load(name)
    scenario = scenario.replace(years=years)
    plan, seconds = timed(lambda: pv.optimize(network, scenario, gap=gap, workers=2), 0)
    low, high = KNOWN_RANGES.get((name, years), (-math.inf, math.inf))
    if plan.bound < low or plan.objective > high:
        raise AssertionError(f"{name}: {plan!r} is outside the known range.")
    figures = [f"{plan.objective:.4f}", f"{plan.bound:.4f}", gap_text(plan.gap)]
    return [*figures, duration(seconds), f"{peak_mb():,.0f} MB"]


def cut_to_fit(case: Case) -> pv.Evaluation:
    """Plan without set-ups. Then, year by year, drop the projects that are too short, and those
    that bring least for their cost until the rest fit. Jobs that the rules then bar go too.
    """
    free = [
        {key: value for key, value in each.items() if key not in ("setup_cost", "min_length_km")}
        for each in case.scenario.to_dict()["treatment"]
    ]
    actions = pv.optimize(case.network, case.scenario.replace(treatment=free))._actions.copy()
    problem = Problem(*case)
    setups = Setups(problem, Limits(problem))
    for year, budget in enumerate(np.broadcast_to(case.scenario.budget.yearly, problem.years)):
        actions[
            problem.simulate(problem.sections, actions, checks=True).broken[:, year] > 0, year
        ] = 0
        without = actions.copy()
        without[:, year] = 0
        kept, dropped = (problem.simulate(problem.sections, each) for each in (actions, without))
        layout = Layout(setups, actions - without)
        cost = layout.by_project((kept.price + layout.shares)[layout.job_section, year])
        benefit = layout.by_project((dropped.cost - kept.cost)[layout.job_section])
        funded = np.zeros(len(cost), bool)
        for project in np.argsort(-benefit / cost, kind="stable").tolist():
            if not layout.too_short[project] and cost[project] <= budget:
                funded[project], budget = True, budget - cost[project]
        actions[layout.job_section[~funded[layout.job_project]], year] = 0
    return pv.Evaluation(problem, actions)


def on_fixed_groups(case: Case, likeness: float) -> pv.Evaluation:
    """Join like neighbours for good, and find the best plan that treats each group as one."""
    problem, run = Problem(*case), Run()
    sections = BestSchedules(problem, limits := Limits(problem), run)
    setups, group = Setups(problem, limits), _groups(problem, limits, likeness)
    options = every_schedule(sections, setups, run)
    assert options is not None
    signature = signatures(group[options.group], options.plan)
    _, first, same, count = np.unique(signature, True, True, True)
    plans, owner = options.plan[first], group[options.group[first]]
    use = np.zeros((len(first), len(limits)))
    np.add.at(use, (same[owners(options.use.start)], options.use.rows), options.use.amounts)
    job = np.arange(problem.years) * len(problem.treatments) + plans - 1
    use += (plans > 0) * setups.price[job]  # the rows are the yearly budgets
    length = np.bincount(group, case.network.length)[owner, None]
    allowed = count == np.bincount(group)[owner]
    allowed &= ((plans == 0) | (length >= setups.least_length[job])).all(axis=1)
    cost = np.bincount(same, options.cost)
    choice = pv.choose(owner[allowed], cost[allowed], use[allowed], limits.value)
    actions: Actions = np.zeros((group.max() + 1, problem.years), np.uint8)
    actions[owner[allowed][choice.selected]] = plans[allowed][choice.selected]
    return pv.Evaluation(problem, actions[group])


def _groups(problem: Problem, limits: Limits, likeness: float) -> IntArray:
    """Return each section's group: a run of neighbours of one family and a like condition."""
    neighbours, family = Setups(problem, limits).neighbours, problem.network._family
    today = problem.simulate(problem.sections, problem.no_work()).after[0][:, 0]
    group, count, low, high, last = np.empty(problem.count, np.int64), 0, 0.0, 0.0, 0
    for place, section in enumerate(neighbours.section.tolist()):
        low, high = min(low, today[section]), max(high, today[section])
        is_alike = high - low <= likeness and (family is None or family[section] == family[last])
        if neighbours.before[place] != place - 1 or not place or not is_alike:
            count, low, high = count + 1, today[section], today[section]
        group[section], last = count - 1, section
    return group
