"""report.html: a plan's own parts, with its lists, maps, baselines, curve and assumptions."""

from typing import BinaryIO

from ..._solve.results.proven_plan import Plan
from .. import assumptions, curve_tables, left_behind, programme, project_tables
from ..charts import budget, by_year, saw_teeth
from ..contents import Contents
from ..usual_methods import NOTHING, PLAN, against_baselines, gains_in_words
from .maps import maps
from .parts import quick_values
from .strips import strip_chart
from .templates import filled

_MOST_WORK_ROWS = 200
# The first year's list goes out to tender, so it is whole even for a city.
_MOST_PROJECTS_FIRST, _MOST_PROJECTS_LATER = 3000, 100


def write_page(contents: Contents, file: BinaryIO) -> None:
    plan, scenario, curve = contents.plan, contents.plan.scenario, contents.curve
    page = filled(
        "report.html",
        is_report=True,
        **quick_values(plan, contents.baselines.get(NOTHING)),
        title=contents.title,
        notes=contents.notes,
        work=programme.work_list(plan, _MOST_WORK_ROWS),
        projects=_projects(plan),
        bands=contents.bands,
        preventing_limit=left_behind.preventing_limit(plan),
        maps=[] if contents.shapes is None else maps(plan, contents.shapes),
        gains=gains_in_words(plan, contents.baselines),
        methods={
            "chart": by_year.mean_condition({PLAN: plan, **contents.baselines}),
            "table": against_baselines(plan, contents.baselines),
        },
        curve=None
        if curve is None
        else {
            "nearby": curve_tables.beside_the_plan(curve, scenario),
            "words": curve_tables.in_words(curve, scenario),
            "chart": budget.cost_against_budget(curve, scenario, plan.objective),
        },
        sections=[saw_teeth.section_condition(plan, section) for section in contents.sections],
        assumptions=assumptions.listings(plan),
    )
    file.write(page)


def _projects(plan: Plan) -> dict[str, object] | None:
    if plan.projects is None:
        return None
    return {
        "words": project_tables.in_words(plan.projects, plan.scenario),
        "by_year": project_tables.by_year(plan.projects, plan.scenario),
        "lists": project_tables.of_each_year(plan, _MOST_PROJECTS_FIRST, _MOST_PROJECTS_LATER),
        "strips": strip_chart(plan),
    }
