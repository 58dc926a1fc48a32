"""What the report says of a plan without any further search, which the app shows too."""

import math
from importlib.resources import files

from ..._solve.results.evaluation import Evaluation
from ..._solve.results.proven_plan import Plan
from .. import assumptions, changes, funds, left_behind, limit_tables, programme, summaries, wording
from ..charts import by_year, saw_teeth
from ..wear.uncertainty_text import forecast_error
from .templates import filled

_MOST_LEFT_BEHIND, _MOST_CHANGES = 10, 200


def plan_html(plan: Plan) -> str:
    """Return those sections of the report, with no words for the terminal."""
    return filled("plan.html", is_report=False, **quick_values(plan)).decode()


def section_html(plan: Evaluation, section: int) -> str:
    """Return one section's condition over the years, small enough for a side panel."""
    return filled("section.html", drawing=saw_teeth.section_condition(plan, section)).decode()


def stylesheet() -> str:
    return files(__package__).joinpath("report.css").read_text("utf-8")


def quick_values(plan: Plan, without_work: Evaluation | None = None) -> dict[str, object]:
    scenario = plan.scenario
    return {
        "plan": plan,
        "scenario": scenario,
        "figures": _key_figures(plan),
        "words": {
            "programme": programme.in_words(plan),
            "funds": funds.in_words(plan),
            "changes": changes.in_words(plan),
            "more_money": funds.more_money(plan),
            "left_behind": left_behind.in_words(plan),
            "reasons": left_behind.reasons(plan),
            "others_poor": left_behind.others_ending_poor(plan),
            "budget": assumptions.budget(scenario),
            "forecast_error": forecast_error(scenario),
        },
        "charts": {
            "spend": by_year.spend(plan),
            "funds": by_year.spend_by_fund(plan) if scenario.fund else None,
            "shares": by_year.condition_shares(plan),
        },
        "measures": [by_year.measure(plan, name, without_work) for name in scenario.measures],
        "tables": {
            "costs": summaries.costs(plan),
            "treatments": summaries.treatments(plan),
            "limits": limit_tables.in_brief(plan),
            "funds": funds.in_brief(plan),
            "changes": changes.listing(plan, _MOST_CHANGES),
            "years": summaries.years(plan),
            "measures": summaries.measures(plan),
            "left_behind": left_behind.worst_listed(plan, _MOST_LEFT_BEHIND),
        },
    }


def _key_figures(plan: Plan) -> list[tuple[str, str]]:
    scenario, years = plan.scenario, plan.years
    period = wording.counted(scenario.years, "year")
    proof = ("Optimal", "No plan does better")
    if not math.isfinite(plan.gap):
        proof = ("Not proven", "A much better plan may exist")
    elif plan.status != "optimal":
        proof = (f"Within {wording.percent(plan.gap, upwards=True)}", "of the best possible plan")
    first, last = (wording.year_name(year, scenario) for year in years["year"][[0, -1]])
    poor = years["share_poor"]
    spend = years["spend"][: scenario.programme_years].sum()
    return [
        (
            wording.rounded_objective(plan.objective, scenario),
            f"{wording.objective_name(scenario)} over {period}",
        ),
        (wording.rounded_money(spend, scenario), programme.titled("Spent on treatments", plan)),
        (f"{poor[0]:.1%} → {poor[-1]:.1%}", f"Area in poor condition, {first} to {last}"),
        proof,
    ]
