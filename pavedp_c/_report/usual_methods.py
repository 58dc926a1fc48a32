"""The plan beside the usual ways of choosing work."""

from collections.abc import Mapping

from .._model.digits import decimals_for
from .._model.errors import listed
from .._solve.baselines import baseline_actions
from .._solve.results.evaluation import Evaluation
from .._solve.run import Run
from . import wording
from .listing import Entry, Listing, by_columns, numbers

PLAN = "This plan"
NOTHING = "Do nothing"
_METHODS = {
    "Benefit/cost ranking": "benefit_cost",
    "Worst first": "worst_first",
    NOTHING: "do_nothing",
}


# In sections. Under a total budget a ranking is tried at many paces, so each counts tenfold.
_MOST_TO_RANK = 500_000
_MOST_ON_THREADS = 50_000  # a thread cannot be stopped by Ctrl-C


def baselines_of(plan: Evaluation, workers: int) -> dict[str, Evaluation]:
    """Return the methods' results by name; only doing nothing where the rankings take minutes."""
    problem = plan._problem
    effort = len(plan.network) * (1 if plan.scenario.budget.total is None else 10)
    names = list(_METHODS) if effort <= _MOST_TO_RANK else [NOTHING]

    def evaluated(name: str) -> Evaluation:
        return Evaluation(problem, baseline_actions(problem, _METHODS[name]))

    with Run(workers if effort <= _MOST_ON_THREADS else 1) as run:
        return dict(zip(names, run.map(evaluated, names), strict=True))


def gain(plan: Evaluation, other: Evaluation) -> float:
    """Return by how much the plan's objective is better."""
    saving = other.objective - plan.objective
    return -saving if wording.is_maximised(plan.scenario) else saving


def against_baselines(plan: Evaluation, baselines: Mapping[str, Evaluation]) -> Listing:
    scenario, results = plan.scenario, {PLAN: plan, **baselines}
    objectives = [result.objective for result in results.values()]
    kind, decimals = wording.objective_kind(scenario), decimals_for(objectives, apart=True)
    last = wording.year_name(wording.last_year(scenario), scenario)
    years = [result.years for result in results.values()]
    columns: dict[str, list[Entry]] = {
        "Method": list(results),
        wording.objective_header(scenario): numbers(objectives, kind, decimals),
        "The plan gains" if wording.is_maximised(scenario) else "The plan saves": [
            "",
            *numbers((gain(plan, other) for other in baselines.values()), kind, decimals),
        ],
        wording.in_currency("Spend", scenario): numbers((y["spend"].sum() for y in years), "money"),
        f"Poor in {last}": numbers((y["share_poor"][-1] for y in years), "share"),
        "Keeps the limits": ["yes", *map(_verdict, baselines.values())],
    }
    notes = []
    if not all(other.feasible for other in baselines.values()):
        notes.append("A method that breaks a limit is not a real option, whatever its figures.")
    if len(baselines) < len(_METHODS):
        notes.append(
            "The ranking methods are slow on so large a network and are left out. "
            "pavedp_c.baseline computes them."
        )
    return by_columns("Against the usual methods", columns, " ".join(notes))


def gains_in_words(plan: Evaluation, baselines: Mapping[str, Evaluation]) -> str:
    """Return the gain over the best method that keeps the limits, if all were tried."""
    scenario = plan.scenario
    gains = {name: gain(plan, other) for name, other in baselines.items() if other.feasible}
    if len(baselines) < len(_METHODS):
        return ""
    if not gains:
        return "None of the usual methods keeps all the limits. This plan does."
    name = min(gains, key=gains.__getitem__)
    rival = f"the best usual method that keeps the limits ({name.lower()})"
    if list(gains) == [NOTHING]:
        rival = "doing nothing; the ranking methods break a limit"
    size = abs(baselines[name].objective)
    if abs(gains[name]) <= 1e-9 * size:
        return f"This plan does as well as {rival}."
    if gains[name] < 0:
        return f"This plan does worse than {rival}. Search for longer, or with a smaller gap."
    if wording.objective_kind(scenario) != "money":
        side = "above" if wording.is_maximised(scenario) else "below"
        return (
            f"This plan's {wording.objective_noun(scenario)} is "
            f"{wording.objective_change(gains[name], scenario)} {side} that of {rival}."
        )
    share = f", or {wording.percent(gains[name] / size)}," if size else ""
    return f"This plan saves {wording.rounded_money(gains[name], scenario)}{share} against {rival}."


def _verdict(result: Evaluation) -> str:
    broken = list(dict.fromkeys(result.violations["rule"].tolist()))
    return f"no: {listed(broken, 2)}" if broken else "yes"
