"""Draws cost-against-budget.png, the chart in outputs.md. Run it with the checkout installed."""

from pathlib import Path

from matplotlib.figure import Figure

import pavedp_c as pv
from pavedp_c import charts

HERE = Path(__file__).parent
EXAMPLE = HERE.parents[1] / "examples" / "kong-fukuda"

scenario = pv.read_scenario(EXAMPLE / "total.toml")
curve = pv.budget_curve(EXAMPLE / "network.csv", scenario)

figure = Figure((8, 3.6), layout="constrained")
ax = charts.cost_against_budget(curve, scenario, figure.add_subplot())
ax.set_title("Five sections over 25 years: the cost is lowest at 12 overlays", loc="left")
figure.savefig(HERE / "cost-against-budget.png", dpi=120, metadata={"Software": None})
