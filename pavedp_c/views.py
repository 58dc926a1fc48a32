"""The report's parts, for screens of your own. `pavedp app` is built on them.

The HTML is escaped, has no scripts or inline styles, and takes its look from `stylesheet`. Its
markup and wording may change between releases.
"""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path

from ._io import scenario_file
from ._model.network import Network
from ._model.scenario import Scenario
from ._report import units
from ._report.example_sections import find_section
from ._report.page import parts
from ._report.screens import fragments
from ._report.screens.outline import Outline, on_map, on_strips
from ._report.screens.work import Work
from ._solve.analysis.allowed import allowed_counts
from ._solve.results.evaluation import Evaluation
from ._solve.results.proven_plan import Plan
from ._wear.fit.fitted import Fit

__all__ = [
    "Outline",
    "Work",
    "allowed",
    "bands",
    "difference",
    "length",
    "outline",
    "scenario_text",
    "section",
    "stylesheet",
    "summary",
]


def summary(result: Evaluation | Fit | Mapping[str, Plan]) -> str:
    """Return a result's figures, words, charts and tables.

    Parameters
    ----------
    result : Plan, Evaluation, Fit or dict of Plan
        A plan gets those parts of its report that need no further search. An evaluation gets the
        network's size and its condition in the first year, and a fit its curves and their test.
        Plans by name are set side by side.

    Returns
    -------
    str
        HTML.

    Examples
    --------
    >>> import pavedp_c as pv
    >>> from pavedp_c import views
    >>> scenario = pv.read_scenario("examples/kong-fukuda/total.toml")
    >>> plan = pv.optimize("examples/kong-fukuda/network.csv", scenario)
    >>> "optimal" in views.summary(plan)
    True
    """
    if isinstance(result, Plan):
        return parts.plan_html(result)
    if isinstance(result, Evaluation):
        return fragments.first_year(result)
    return fragments.fitted(result) if isinstance(result, Fit) else fragments.side_by_side(result)


def section(plan: Plan, section: str) -> str:
    """Return the chart of one section's condition and work.

    Parameters
    ----------
    plan : Plan
        What `optimize` returned.
    section : str
        The section's id.

    Returns
    -------
    str
        HTML.

    Examples
    --------
    >>> import pavedp_c as pv
    >>> from pavedp_c import views
    >>> scenario = pv.read_scenario("examples/kong-fukuda/total.toml")
    >>> plan = pv.optimize("examples/kong-fukuda/network.csv", scenario)
    >>> "<svg" in views.section(plan, "P-1")
    True
    """
    return parts.section_html(plan, find_section(plan.network, section))


def stylesheet() -> str:
    """Return the report's styles.

    Returns
    -------
    str
        CSS for a whole page. Nest it in a rule of your own to confine it.

    Examples
    --------
    >>> from pavedp_c import views
    >>> ".chart" in views.stylesheet()
    True
    """
    return parts.stylesheet()


def difference(plan: Plan, earlier: Plan) -> str:
    """Say what a plan gains or loses against another, and how many jobs stay.

    Parameters
    ----------
    plan, earlier : Plan
        Of the same sections.

    Returns
    -------
    str
        Plain text; empty if the two objectives do not measure the same thing.

    Examples
    --------
    >>> import pavedp_c as pv
    >>> from pavedp_c import views
    >>> scenario = pv.read_scenario("examples/kong-fukuda/total.toml")
    >>> plan = pv.optimize("examples/kong-fukuda/network.csv", scenario)
    >>> views.difference(plan, plan)
    'Against the plan before, the life-cycle cost is unchanged. The programme is the same.'
    """
    return fragments.difference(plan, earlier)


def length(km: float, scenario: Scenario) -> str:
    """Write a length as the report does.

    Parameters
    ----------
    km : float
        The length.
    scenario : Scenario
        Its `units` are used.

    Returns
    -------
    str
        With its unit.

    Examples
    --------
    >>> import pavedp_c as pv
    >>> from pavedp_c import views
    >>> scenario = pv.read_scenario("examples/kong-fukuda/total.toml")
    >>> views.length(16.1, scenario.replace(units="us"))
    '10.0 mi'
    """
    return units.length_text(km, scenario)


def outline(network: Network, scenario: Scenario) -> Outline | None:
    """Return lines to draw the sections with.

    Parameters
    ----------
    network : Network
        From `read_network`.
    scenario : Scenario
        Its `[projects]` give the routes; failing that, the streets' names do.

    Returns
    -------
    Outline or None
        A map; with no geometry, a strip for each route; with neither, None.

    Examples
    --------
    >>> import pavedp_c as pv
    >>> from pavedp_c import views
    >>> scenario = pv.read_scenario("examples/kong-fukuda/total.toml")
    >>> plan = pv.optimize("examples/kong-fukuda/network.csv", scenario)
    >>> views.outline(plan.network, scenario) is None
    True
    """
    return on_map(network) or on_strips(network, scenario)


def allowed(result: Evaluation) -> dict[str, int]:
    """Count the sections on which the rules allow each treatment in the first year.

    Parameters
    ----------
    result : Plan or Evaluation
        From `optimize`, `evaluate` or `baseline`.

    Returns
    -------
    dict of int
        By the treatment's name.

    Examples
    --------
    >>> import pavedp_c as pv
    >>> from pavedp_c import views
    >>> scenario = pv.read_scenario("examples/kong-fukuda/total.toml")
    >>> plan = pv.optimize("examples/kong-fukuda/network.csv", scenario)
    >>> views.allowed(plan)
    {'overlay': 5}
    """
    return allowed_counts(result._problem)


def bands(result: Evaluation) -> tuple[float, float]:
    """Return the limits of poor and good condition.

    Parameters
    ----------
    result : Plan or Evaluation
        From `optimize`, `evaluate` or `baseline`.

    Returns
    -------
    tuple of float
        The condition below which a section is poor, and that from which it is good.

    Examples
    --------
    >>> import pavedp_c as pv
    >>> from pavedp_c import views
    >>> scenario = pv.read_scenario("examples/kong-fukuda/total.toml")
    >>> plan = pv.optimize("examples/kong-fukuda/network.csv", scenario)
    >>> views.bands(plan)
    (2.5, 3.5)
    """
    return result._bands


def scenario_text(path: str | PathLike[str]) -> str:
    """Return a scenario file's text as `read_scenario` sees it, whatever its encoding.

    Parameters
    ----------
    path : str or path
        The file, which need not be valid.

    Returns
    -------
    str
        With plain spaces and line ends.

    Examples
    --------
    >>> from pavedp_c import views
    >>> "years = 25" in views.scenario_text("examples/kong-fukuda/total.toml")
    True
    """
    return scenario_file.scenario_text(Path(path))[0]
