"""The public functions of the study for a council. The writers load on first use."""

from os import PathLike
from pathlib import Path
from typing import Any

from ._api import as_network
from ._model.errors import InputError
from ._model.network import Network
from ._model.scenario import Scenario
from ._solve.analysis.funding_study import Study, funding_study
from ._solve.run import OnProgress, Run


def study(
    network: Network | Any,
    scenario: Scenario,
    *,
    raise_by: float | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    workers: int = 1,
    progress: OnProgress | None = None,
) -> Study:
    """Plan five levels of funding, and find the condition and backlog that each leaves.

    They are no money, the scenario's budget, the least level budget that holds today's mean
    condition, the least that raises it, and no budget. One that has no plan is no error: its
    `message` says why.

    Parameters
    ----------
    network : Network or path or table
        The sections, in any form that `read_network` takes.
    scenario : Scenario
        Its own limits and committed work hold in all but doing nothing.
    raise_by : float, optional
        The points of mean condition to gain by the programme's last year. The default is 5 % of
        the condition's scale.
    gap, time_limit, workers, progress
        As for `optimize` and `needs`. The time limit is for the whole study.

    Returns
    -------
    Study
        The five `scenarios`, each with its `budget` and its `years`.

    Examples
    --------
    >>> import pavedp_c as pv
    >>> scenario = pv.read_scenario("examples/kong-fukuda/yearly.toml")
    >>> found = pv.study("examples/kong-fukuda/network.csv", scenario.replace(years=10))
    >>> nothing, current, *_ = found.scenarios
    >>> current.scenario, bool(current.years["backlog"][-1] <= nothing.years["backlog"][-1])
    ('current budget', True)
    """
    network = as_network(network, scenario)
    with Run(workers, time_limit, progress) as run:
        return funding_study(network, scenario, raise_by, gap, run)


def write_study(study: Study, folder: str | PathLike[str]) -> list[Path]:
    """Write the files of `pavedp study --out`: study.html, study.xlsx and study.json.

    Parameters
    ----------
    study : Study
        What `study` returned.
    folder : str or path
        Made if need be. An earlier study in it is replaced.

    Returns
    -------
    list of Path
        The files written.

    Raises
    ------
    InputError
        If the files cannot be written. The folder then keeps its old files.

    Examples
    --------
    >>> import pavedp_c as pv
    >>> scenario = pv.read_scenario("examples/kong-fukuda/yearly.toml")
    >>> found = pv.study("examples/kong-fukuda/network.csv", scenario.replace(years=5))
    >>> [path.name for path in pv.write_study(found, "council")]
    ['study.html', 'study.xlsx', 'study.json']
    """
    from ._report.output_folder import inputs_of, write_files
    from ._report.study.files import study_writers

    if not isinstance(study, Study):
        raise InputError(f"study is a {type(study).__name__}. Give what pv.study returns.")
    protected = inputs_of(study._idle.network, study._idle.scenario)
    return write_files(Path(folder), study_writers(study), protected, lambda stage: None)
