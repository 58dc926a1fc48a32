"""The public way to the output files. The writers load on first use."""

from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path

from ._model.errors import InputError
from ._model.warn import warn
from ._solve.results.proven_plan import Plan
from ._solve.run import OnProgress


def write_outputs(
    plan: Plan,
    folder: str | PathLike[str],
    *,
    sections: Iterable[str] = (),
    curve: bool | None = None,
    inputs: Iterable[str | PathLike[str]] = (),
    workers: int = 1,
    only: Iterable[str] | None = None,
    progress: OnProgress | None = None,
) -> list[Path]:
    """Write the files of `pavedp plan --out`. What has to be left out is a `UserWarning`.

    Parameters
    ----------
    plan : Plan
        What `optimize` returned.
    folder : str or path
        Made if need be. Earlier outputs in it are replaced.
    sections : iterable of str, optional
        The ids whose condition the report draws; by default a few examples.
    curve : bool, optional
        Whether the report charts cost against budget; by default where that is quick.
    inputs : iterable of paths, optional
        Files that must not be replaced, besides those of the plan's network and scenario.
    workers : int, default 1
        Threads for the baselines and the curve.
    only : iterable of str, optional
        The files to write, such as "schedule.csv" or "report.html"; by default all.
    progress : callable, optional
        Called with a `Progress` as the work goes on.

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
    >>> import tempfile
    >>> import pavedp_c as pv
    >>> scenario = pv.read_scenario("examples/kong-fukuda/total.toml")
    >>> plan = pv.optimize("examples/kong-fukuda/network.csv", scenario)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     paths = pv.write_outputs(plan, folder, only=["schedule.csv", "report.html"])
    >>> [path.name for path in paths]
    ['schedule.csv', 'report.html']
    """
    from ._report import plan_files
    from ._report.output_folder import check_folder, inputs_of, write_files

    if not isinstance(plan, Plan):
        raise InputError(f"plan is a {type(plan).__name__}. Give what optimize returns.")
    names: Sequence[str] = plan_files.PLAN_FILES
    if only is not None:
        names = plan_files.chosen_files([only] if isinstance(only, str) else only)
    given = [inputs] if isinstance(inputs, str | PathLike) else inputs
    protected = [*map(Path, given), *inputs_of(plan.network, plan.scenario)]
    check_folder(Path(folder), names, protected)
    request = plan_files.OutputRequest(
        names=names,
        sections=[sections] if isinstance(sections, str) else list(sections),
        curve=curve,
        workers=workers,
        progress=progress,
    )
    writers, remarks = plan_files.plan_writers(plan, request)
    paths = write_files(Path(folder), writers, protected, request.report)
    for remark in (*remarks, *plan_files.stale_files(Path(folder), writers)):
        warn(remark, UserWarning)
    return paths
