"""Short accounts of results that the plan's report does not hold, as HTML."""

from collections.abc import Mapping

import numpy as np

from ..._solve.results.evaluation import Evaluation
from ..._solve.results.proven_plan import Plan
from ..._wear.fit.fitted import Fit
from .. import comparison, units, wording
from ..charts.by_year import mean_condition
from ..page.templates import filled
from ..usual_methods import gain
from ..wear import fit_charts, fit_tables

_MOST_FAMILIES = 6


def _html(**parts: object) -> str:
    empty = dict.fromkeys(("figures", "parts", "drawings", "notes"), ())
    return filled("fragment.html", **empty | parts).decode()


def first_year(result: Evaluation) -> str:
    network, scenario, years = result.network, result.scenario, result.years
    year = wording.year_name(scenario.start_year, scenario)
    (mean,) = wording.conditions(years["mean_condition"][:1], result)
    shares = [f"{years[f'share_{band}'][0]:.0%} {band}" for band in ("good", "fair", "poor")]
    area = units.area_text(units.area_m2(network).sum(), scenario).replace(" ", "\N{NBSP}")
    figures = [
        (f"{len(network):,}", "Sections" if len(network) > 1 else "Section"),
        (units.length_text(network.length.sum(), scenario), f"Length; area {area}"),
        (str(mean), f"Mean {wording.condition_name(scenario)} in {year}"),
        (shares[0], f"{shares[1]} and {shares[2]}, by area"),
    ]
    return _html(figures=figures)


def fitted(fit: Fit) -> str:
    largest = sorted(fit.curves, key=lambda name: -fit.families[name]["sections"])
    return _html(
        parts=[f"{fit_tables.scope(fit)}.", fit_tables.verdict(fit)],
        drawings=[fit_charts.curve_and_surveys(fit, name) for name in largest[:_MOST_FAMILIES]],
        notes=fit.warnings,
    )


def side_by_side(plans: Mapping[str, Plan]) -> str:
    chart = mean_condition(plans)._replace(title="Mean condition by year")
    scenarios = [plan.scenario for plan in plans.values()]
    records = list(map(comparison.record, plans, scenarios, plans.values()))
    return _html(parts=[comparison.side_by_side(records, scenarios, list(plans.values())), chart])


def difference(plan: Plan, earlier: Plan) -> str:
    """Return nothing if the two objectives do not measure the same thing."""
    scenario = plan.scenario
    terms = ("objective", "weight", "years", "start_year", "currency", "discount_rate")
    if any(getattr(scenario, term) != getattr(earlier.scenario, term) for term in terms):
        return ""
    if not np.array_equal(plan.network.id, earlier.network.id):
        return ""
    old, new = (_programme(each) for each in (earlier, plan))
    kept = f"{len(old & new):,} of its {wording.counted(len(old), 'job')} in the programme stay"
    jobs = f"{kept}, and {len(new - old):,} are new."
    if old == new:
        jobs = "The programme is the same."
    better, noun = gain(plan, earlier), wording.objective_noun(scenario)
    if abs(better) <= 1e-9 * abs(earlier.objective):
        return f"Against the plan before, the {noun} is unchanged. {jobs}"
    side = "higher" if plan.objective > earlier.objective else "lower"
    words = f"the {noun} is {wording.objective_change(abs(better), scenario)} {side}"
    slack = abs((earlier.bound - earlier.objective) if better > 0 else plan.bound - plan.objective)
    doubt = ", which is within the searches' own gap" if abs(better) <= slack else ""
    return f"Against the plan before, {words}{doubt}. {jobs}"


def _programme(plan: Plan) -> set[tuple[str, int, str]]:
    own = plan.schedule["year"] <= wording.programme_end(plan.scenario)
    columns = (plan.schedule[name][own].tolist() for name in ("section", "year", "treatment"))
    return set(zip(*columns, strict=True))
