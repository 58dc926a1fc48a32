"""Runs a list of scenarios and returns a plan for each."""

from collections.abc import Iterable, Sequence
from concurrent.futures import FIRST_EXCEPTION, Executor, Future, wait
from typing import Any

from .._api import as_network
from .._model.errors import InfeasibleError, InputError, StoppedError
from .._model.network import Network
from .._model.scenario import Scenario
from .._solve.analysis.short_plan import warn_if_short
from .._solve.problem.problem import Problem
from .._solve.results.proven_plan import Plan
from .._solve.results.solution import Solution
from .._solve.run import Run, checked_gap
from .task import Outcome, Task, perform

# On Windows an endless wait does not hear Ctrl-C.
POLL_SECONDS = 0.2


def sweep(
    network: Network | Any,
    scenarios: Iterable[Scenario],
    executor: Executor | None = None,
    *,
    gap: float | None = None,
    time_limit: float | None = None,
    workers: int = 1,
) -> list[Plan | InfeasibleError | StoppedError]:
    """Find the best plan for each of several scenarios, on one network.

    Bad input raises InputError before any work starts, and Ctrl-C ends the whole sweep.

    Parameters
    ----------
    network : Network or path or table
        The sections, in any form that `read_network` takes.
    scenarios : iterable of Scenario
        The scenarios to plan.
    executor : concurrent.futures.Executor, optional
        Where to plan them, Dask's executor included. It stays open, and each of its workers gets
        the network once. By default they are planned here, in turn.
    gap, time_limit, workers
        As for `optimize`, for each scenario.

    Returns
    -------
    list of Plan or InfeasibleError or StoppedError
        For each scenario in order, its plan or the error that says why it has none.

    Examples
    --------
    >>> import pavedp_c as pv
    >>> scenario = pv.read_scenario("examples/kong-fukuda/total.toml")
    >>> studies = [scenario.replace(budget={"total": total}) for total in (0, 560e6)]
    >>> none, plan = pv.sweep("examples/kong-fukuda/network.csv", studies)
    >>> type(none).__name__, plan.status
    ('InfeasibleError', 'optimal')
    """
    listed = _checked(scenarios)
    if executor is not None and not isinstance(executor, Executor):
        raise InputError(
            f"executor is a {type(executor).__name__}. Give a concurrent.futures executor; "
            "for Dask, client.get_executor()."
        )
    if not listed:
        return []
    network = _one_network(network, listed)
    # Bad input shows here, before any work is sent.
    checked_gap(gap, 0.0)
    Run(workers, time_limit)
    problems = [Problem(network, scenario) for scenario in listed]
    for problem in problems:
        warn_if_short(problem)

    tasks = [Task(scenario, gap, time_limit, workers) for scenario in listed]
    outcomes = perform(network, tasks) if executor is None else _run_on(executor, network, tasks)
    return [
        Plan(problem, outcome) if isinstance(outcome, Solution) else outcome
        for problem, outcome in zip(problems, outcomes, strict=True)
    ]


def _checked(scenarios: Iterable[Scenario]) -> list[Scenario]:
    listed = list(scenarios) if isinstance(scenarios, Iterable) else None
    if listed is None or not all(isinstance(scenario, Scenario) for scenario in listed):
        raise InputError(
            "scenarios is not a list of scenarios. Make each with read_scenario(path) or "
            "scenario.replace(...)."
        )
    return listed


def _one_network(network: Network | Any, scenarios: Sequence[Scenario]) -> Network:
    # The ends of merged pieces are joined as they are read.
    readings = [
        (x.input, x.columns, x.on_bad_row, x.start_year, x.input.merge_by and x.projects)
        for x in scenarios
    ]
    if not isinstance(network, Network) and any(each != readings[0] for each in readings):
        raise InputError(
            "The scenarios differ in input, columns, on_bad_row or start_year, but a sweep has "
            "one network. Read it with read_network, or sweep once for each way of reading it."
        )
    return as_network(network, scenarios[0])


def _run_on(executor: Executor, network: Network, tasks: Sequence[Task]) -> list[Outcome]:
    # Imported here because it loads multiprocessing.
    from .dispatch import dispatch

    futures: list[Future[list[Outcome]]] = []
    with dispatch(executor, network, tasks) as submitted:
        try:
            futures.extend(submitted)
            pending = set(futures)
            while pending:
                done, pending = wait(pending, POLL_SECONDS, FIRST_EXCEPTION)
                for future in done:
                    future.result()
        finally:
            for future in futures:
                future.cancel()
    return [outcome for future in futures for outcome in future.result()]
