"""The public functions on wear. What they need loads on first use."""

from numbers import Integral, Real
from typing import Any

from ._model.errors import InputError
from ._model.scenario import Scenario
from ._model.warn import warn
from ._solve.results.evaluation import Evaluation
from ._solve.run import OnProgress, Run
from ._wear.fit.fitted import DEFAULT_WORK_RISE, Fit
from ._wear.stress.spread import DEFAULT_DRAWS, MOST_DRAWS, Stress


def fit(
    surveys: Any,
    scenario: Scenario,
    *,
    work_rise: float = DEFAULT_WORK_RISE,
    progress: OnProgress | None = None,
) -> Fit:
    """Fit a curve for each family to surveys, and test it on surveys that it did not see.

    Parameters
    ----------
    surveys : path or table
        A row for each survey of each section, in any form that `read_network` takes. One survey
        will do if the sections have ages, but it is weak evidence.
    scenario : Scenario
        It names the columns, `survey_year` among them, and its curves give the scale.
    work_rise : float, default 0.1
        A rise in condition of more than this share of the scale counts as work.
    progress : callable, optional
        Called with a `Progress` as the work goes on.

    Returns
    -------
    Fit
        The `curves`, their `uncertainty`, the `backtest`, and a `scenario` to plan with.

    Raises
    ------
    InputError
        If the input is wrong, or holds too little data for a curve.

    Examples
    --------
    >>> import pavedp_c as pv
    >>> scenario = pv.read_scenario("examples/surveys/county.toml")
    >>> fitted = pv.fit("examples/surveys/county.csv", scenario)
    >>> errors = fitted.backtest["error_percent"]
    >>> list(fitted.curves), errors["fitted"] < errors["scenario"]
    (['asphalt', 'concrete'], True)
    """
    from ._io.network.history import read_history
    from ._wear.fit.fitting import fit_history

    if not isinstance(scenario, Scenario):
        raise InputError(
            f"scenario is a {type(scenario).__name__}. Use read_scenario(path) or Scenario(...)."
        )
    if scenario.condition.model != "curves":
        raise InputError(
            f'fit makes curves, but the scenario has condition.model = "{scenario.condition.model}"'
            '. Give it model = "curves", and any curve on the surveys\' scale, such as '
            "curves = { road = [[0, 100], [30, 0]] }."
        )
    if not isinstance(work_rise, Real) or not 0 <= work_rise <= 1:
        raise InputError(f"work_rise is {work_rise!r}. Give a share of the scale, such as 0.1.")
    with Run(progress=progress) as run:
        run.report("reading the surveys")
        fitted = fit_history(read_history(surveys, scenario), scenario, float(work_rise), run)
    for note in fitted.warnings:
        warn(note)
    return fitted


def stress(
    plan: Evaluation,
    draws: int = DEFAULT_DRAWS,
    seed: int = 0,
    *,
    workers: int = 1,
    progress: OnProgress | None = None,
) -> Stress:
    """Replay a fixed plan under many draws of the errors in its scenario's `[uncertainty]`.

    Parameters
    ----------
    plan : Plan or Evaluation
        What `optimize`, `evaluate` or `baseline` returned.
    draws : int, default 1000
        How many times to replay it.
    seed : int, default 0
        The same seed gives the same results.
    workers : int, default 1
        Threads to use. They do not change the results.
    progress : callable, optional
        Called with a `Progress` as the work goes on.

    Returns
    -------
    Stress
        The `bands` of each measure by year, and the `chances` that the limits hold.

    Raises
    ------
    InputError
        If the scenario has no `[uncertainty]`, or a formula has no value in some draw.

    Examples
    --------
    >>> import pavedp_c as pv
    >>> scenario = pv.read_scenario("examples/kong-fukuda/total.toml")
    >>> scenario = scenario.replace(uncertainty={"network_spread": 0.2, "section_spread": 0.3})
    >>> found = pv.stress(pv.optimize("examples/kong-fukuda/network.csv", scenario))
    >>> found.objective["low"] < found.objective["planned"] < found.objective["high"]
    True
    """
    from ._wear.stress.outcomes import stress_of

    if not isinstance(plan, Evaluation):
        raise InputError(
            f"plan is a {type(plan).__name__}. Pass what optimize or evaluate returned."
        )
    if not isinstance(draws, Integral) or not 1 <= draws <= MOST_DRAWS:
        raise InputError(f"draws is {draws!r}. Give a whole number from 1 to {MOST_DRAWS:,}.")
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"seed is {seed!r}. Give a whole number, 0 or more.")
    with Run(workers, progress=progress) as run:
        return stress_of(plan, int(draws), int(seed), run)
