"""Everything that the workbook and the page say about one plan."""

from dataclasses import dataclass

from .._model.arrays import Table
from .._solve.results.evaluation import Evaluation
from .._solve.results.proven_plan import Plan
from .charts.description import Chart
from .geojson import Geometries
from .listing import Listing


@dataclass(frozen=True, eq=False)
class Contents:
    plan: Plan
    baselines: dict[str, Evaluation]  # by the name that is shown
    curve: Table | None
    bands: list[str | Listing | Chart]  # how sure the forecast is; none without [uncertainty]
    sections: list[int]  # those whose condition is drawn
    shapes: Geometries | None
    notes: list[str]  # warnings about the input
    is_workbook_chosen: bool = False  # by name, so the user will wait for all its sheets

    @property
    def title(self) -> str:
        name = self.plan.scenario.name
        is_named = name not in ("", "scenario")  # that is only the drafted file's name
        return f"Pavement repair plan: {name}" if is_named else "Pavement repair plan"
