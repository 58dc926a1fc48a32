"""One piece of work for a host program, which can cancel it and read its warnings."""

import threading
from contextlib import ExitStack
from os import PathLike
from types import TracebackType
from typing import Self

from ._model.confinement import confined_to
from ._model.errors import StoppedError
from ._model.warn import COLLECTED
from ._solve.run import OnProgress, Progress


class Call:
    """Collects the warnings of a `with` block, and lets another thread cancel its search.

    Pass it as `progress`. A cancelled search returns its best plan; if it has none yet, the block
    raises `StoppedError`. The warnings are this thread's alone, and are not also issued.

    Parameters
    ----------
    progress : callable, optional
        Called with each `Progress` that this call receives.
    folder : str or path, optional
        If given, it is an `InputError` for the block to read or write a file outside this folder.
        That covers the paths in a scenario, the other parts of a GIS file, and links.

    Attributes
    ----------
    warnings : list of str
        The doubts about the input, each once.

    Examples
    --------
    >>> import pavedp_c as pv
    >>> scenario = pv.read_scenario("examples/town/town.toml")
    >>> with pv.Call() as call:  # a Stop button would run call.cancel()
    ...     plan = pv.optimize("examples/town/streets.xlsx", scenario, 0.05, progress=call)
    >>> any("totals" in warning for warning in call.warnings)
    True
    """

    def __init__(
        self, progress: OnProgress | None = None, *, folder: str | PathLike[str] | None = None
    ) -> None:
        self.warnings: list[str] = []
        self._progress, self._folder = progress, folder
        self._cancelled = threading.Event()

    def cancel(self) -> None:
        """End the search at its next report of progress. Safe from any thread."""
        self._cancelled.set()

    def __call__(self, progress: Progress) -> None:
        if self._progress is not None:
            self._progress(progress)
        if self._cancelled.is_set():
            raise KeyboardInterrupt

    def __enter__(self) -> Self:
        self._undo = ExitStack()
        if self._folder is not None:
            self._undo.enter_context(confined_to(self._folder))
        self._undo.callback(COLLECTED.reset, COLLECTED.set(self.warnings))
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: object, trace: TracebackType | None
    ) -> None:
        self._undo.close()
        if isinstance(error, KeyboardInterrupt) and self._cancelled.is_set():
            raise StoppedError("The work was stopped before it had a result.") from None
