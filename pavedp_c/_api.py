"""The public functions: they accept what callers have, and hand checked input to the solver."""

from collections.abc import Sequence
from typing import Any

from numpy.typing import ArrayLike

from ._model.arrays import Table
from ._model.errors import InputError
from ._model.network import Network
from ._model.scenario import Scenario
from ._solve.analysis.explanation import Explanation, explanation
from ._solve.analysis.least_budget import Needs, least_budget
from ._solve.analysis.short_plan import warn_if_short
from ._solve.choose import Choice, best_choice
from ._solve.optimize import best_plan
from ._solve.problem.problem import Problem
from ._solve.results.evaluation import Evaluation
from ._solve.results.proven_plan import Plan
from ._solve.run import OnProgress, Run


def as_network(network: Any, scenario: Scenario) -> Network:
    if not isinstance(scenario, Scenario):
        raise InputError(
            f"scenario is a {type(scenario).__name__}. Use read_scenario(path) or Scenario(...)."
        )
    if isinstance(network, Network):
        return network
    from ._io.network_file import read_network

    return read_network(network, scenario)


def optimize(
    network: Network | Any,
    scenario: Scenario,
    gap: float | None = None,
    time_limit: float | None = None,
    workers: int = 1,
    *,
    progress: OnProgress | None = None,
) -> Plan:
    """Find the best plan within the scenario's limits, and prove how good it is.

    Parameters
    ----------
    network : Network or path or table
        The sections, in any form that `read_network` takes.
    scenario : Scenario
        The years, budget, condition model, treatments and limits.
    gap : float, optional
        End once no plan can be better by more than this fraction. The default is 1e-9 under a
        total budget alone, and otherwise 1e-4. With neither `gap` nor `time_limit`, the search
        also ends when more work no longer pays.
    time_limit : float, optional
        End after this many seconds, with the best plan so far. Without it the search counts its
        work and never reads the clock, so the same input always gives the same plan.
    workers : int, default 1
        Threads to use. Without a time limit, they do not change the plan.
    progress : callable, optional
        Called with a `Progress` as the search goes on. If it raises `KeyboardInterrupt`, the
        search ends with its best plan, as it does at Ctrl-C.

    Returns
    -------
    Plan
        A schedule that keeps every limit, with its `objective`, `bound`, `gap` and `status`.

    Raises
    ------
    InputError
        If a file, table or setting is wrong.
    InfeasibleError
        If it is proven that no plan exists.
    StoppedError
        If the search ended before it found a plan.

    Examples
    --------
    >>> import pavedp_c as pv
    >>> scenario = pv.read_scenario("examples/kong-fukuda/total.toml")
    >>> plan = pv.optimize("examples/kong-fukuda/network.csv", scenario)
    >>> plan.status, round(plan.objective), len(plan.schedule["year"])
    ('optimal', 363546518, 12)
    """
    network = as_network(network, scenario)
    with Run(workers, time_limit, progress) as run:
        plan = best_plan(network, scenario, gap, run)
    warn_if_short(plan._problem)
    return plan


def evaluate(network: Network | Any, scenario: Scenario, schedule: Any) -> Evaluation:
    """Work out the costs, conditions and broken rules of a given schedule.

    Parameters
    ----------
    network : Network or path or table
        The sections, in any form that `read_network` takes.
    scenario : Scenario
        The model to follow, and the rules and limits to check.
    schedule : path or table or list of dict or Evaluation
        One job a row, with `section`, `year` and `treatment`; or an earlier result.

    Returns
    -------
    Evaluation
        The results. A broken rule is no error: see `feasible` and `violations`.

    Examples
    --------
    >>> import pavedp_c as pv
    >>> scenario = pv.read_scenario("examples/kong-fukuda/yearly.toml")
    >>> jobs = [{"section": name, "year": 3, "treatment": "overlay"} for name in ("P-1", "P-2")]
    >>> result = pv.evaluate("examples/kong-fukuda/network.csv", scenario, jobs)
    >>> result.feasible, float(result.years["spend"][2])
    (False, 56000000.0)
    """
    from ._io.schedule_file import read_schedule
    from ._solve.problem.matching import actions_of

    problem = Problem(as_network(network, scenario), scenario)
    rows = read_schedule(schedule.schedule if isinstance(schedule, Evaluation) else schedule)
    return Evaluation(problem, actions_of(problem, rows))


def baseline(network: Network | Any, scenario: Scenario, method: str) -> Evaluation:
    """Plan by a usual rule of thumb, to compare with the best plan.

    Each rule includes the committed work, and keeps the budgets and the treatments' own rules.

    Parameters
    ----------
    network : Network or path or table
        The sections, in any form that `read_network` takes.
    scenario : Scenario
        As for `optimize`.
    method : str
        "do_nothing", "worst_first" or "benefit_cost".

    Returns
    -------
    Evaluation
        The results. They may miss the minimum or a limit on condition, which `feasible` and
        `violations` then show.

    Examples
    --------
    >>> import pavedp_c as pv
    >>> scenario = pv.read_scenario("examples/kong-fukuda/yearly.toml")
    >>> network = pv.read_network("examples/kong-fukuda/network.csv", scenario)
    >>> ranked = pv.baseline(network, scenario, "worst_first")
    >>> ranked.objective > pv.optimize(network, scenario).objective
    True
    """
    from ._solve.baselines import baseline_actions

    problem = Problem(as_network(network, scenario), scenario)
    return Evaluation(problem, baseline_actions(problem, method))


def choose(
    group: ArrayLike,
    cost: ArrayLike,
    use: ArrayLike,
    limits: ArrayLike,
    gap: float | None = None,
    time_limit: float | None = None,
) -> Choice:
    """Choose one option from each group, at the least total cost within the limits.

    This is the multiple-choice knapsack problem, with one or several limits. Costs and uses may
    be negative. The errors are those of `optimize`.

    Parameters
    ----------
    group : array_like
        The label of each option's group.
    cost : array_like
        What each option costs.
    use : array_like
        How much of each limit each option uses: of shape (options,) or (options, limits).
    limits : float or array_like
        The most that the chosen options may use together, for each limit.
    gap : float, optional
        As for `optimize`. The default is 1e-9 for one limit, and otherwise 1e-4.
    time_limit : float, optional
        As for `optimize`.

    Returns
    -------
    Choice
        `selected` has one option's index for each group, in the sorted order of their labels.

    Examples
    --------
    >>> import pavedp_c as pv
    >>> choice = pv.choose(["A", "A", "B", "B"], [100, 60, 90, 30], use=[0, 20, 0, 15], limits=30)
    >>> choice.selected.tolist(), choice.objective, choice.status
    ([0, 3], 130.0, 'optimal')
    """
    with Run(1, time_limit) as run:
        return best_choice(group, cost, use, limits, gap, run)


def budget_curve(
    network: Network | Any,
    scenario: Scenario,
    budgets: Sequence[float] | None = None,
    *,
    gap: float | None = None,
    time_limit: float | None = None,
    workers: int = 1,
    progress: OnProgress | None = None,
) -> Table:
    """Find the best objective at each of several budgets.

    Parameters
    ----------
    network : Network or path or table
        The sections, in any form that `read_network` takes.
    scenario : Scenario
        Its yearly budget is varied if it has one, and otherwise its total.
    budgets : sequence of float, optional
        By default they lie around the scenario's own. In the paper's problem, where all overlays
        cost the same, the default is each whole number of overlays, spent in full.
    gap, time_limit, workers, progress
        As for `optimize`. The time limit is for the whole curve.

    Returns
    -------
    dict of arrays
        A row for each budget, with `budget`, `objective`, `bound`, `gap`, `status`, `spend` and
        the costs by kind. Budgets at which no plan exists are left out.

    Examples
    --------
    >>> import pavedp_c as pv
    >>> scenario = pv.read_scenario("examples/kong-fukuda/total.toml")
    >>> curve = pv.budget_curve("examples/kong-fukuda/network.csv", scenario, [280e6, 560e6])
    >>> (curve["spend"] / 1e6).tolist()
    [280.0, 336.0]
    """
    from ._solve.analysis.budget_curve import curve_points

    network = as_network(network, scenario)
    with Run(workers, time_limit, progress) as run:
        return curve_points(network, scenario, budgets, gap, run)


def needs(
    network: Network | Any,
    scenario: Scenario,
    *,
    gap: float | None = None,
    time_limit: float | None = None,
    workers: int = 1,
    progress: OnProgress | None = None,
    confidence: float | None = None,
) -> Needs:
    """Find the least level yearly budget that meets the scenario's limits.

    Parameters
    ----------
    network : Network or path or table
        The sections, in any form that `read_network` takes.
    scenario : Scenario
        Its minimum, limits and committed work are to be met. Of its `[budget]`, only
        `carry_over` is kept.
    gap, time_limit, workers, progress
        As for `optimize`, but the gap is that of the budget. By default the search aims at 1e-4
        (1e-3 with `confidence`) and ends when more work no longer pays; see the result's `gap`.
    confidence : float, optional
        Meet the limits with this chance under the scenario's `[uncertainty]`, such as 0.9. The
        result's `chance` is measured on fresh draws. The budget is then not proven to be the least.

    Returns
    -------
    Needs
        The `budget`, a `plan` that keeps to it, and the `bound` below which no budget is enough.

    Examples
    --------
    >>> import pavedp_c as pv
    >>> scenario = pv.read_scenario("examples/kong-fukuda/total.toml")
    >>> least = pv.needs("examples/kong-fukuda/network.csv", scenario)
    >>> round(least.budget), least.plan.feasible
    (28000000, True)
    """
    network = as_network(network, scenario)
    with Run(workers, time_limit, progress) as run:
        if confidence is None:
            return least_budget(network, scenario, gap, run)
        from ._wear.stress.confidence import confident_budget

        return confident_budget(network, scenario, confidence, gap, run)


def explain(plan: Plan, section: str) -> Explanation:
    """Set a section's schedule beside its next-best ones, and say what decides among them.

    Parameters
    ----------
    plan : Plan
        What `optimize` returned.
    section : str
        The section's id.

    Returns
    -------
    Explanation
        A `summary` in words, and the table `options`, whose first row is the plan's own schedule.

    Examples
    --------
    >>> import pavedp_c as pv
    >>> scenario = pv.read_scenario("examples/kong-fukuda/total.toml")
    >>> plan = pv.optimize("examples/kong-fukuda/network.csv", scenario)
    >>> reasons = pv.explain(plan, "P-5")
    >>> reasons.section, float(reasons.options["difference"][0])
    ('P-5', 0.0)
    """
    if not isinstance(plan, Plan):
        raise InputError(f"plan is a {type(plan).__name__}. Pass what optimize returned.")
    return explanation(plan, str(section))
