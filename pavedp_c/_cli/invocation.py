"""One command's shared options, inputs, warnings and outputs."""

import os
import tempfile
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypedDict

from .._io.network_file import read_network
from .._io.scenario_file import read_scenario
from .._model.errors import InputError, InputWarning
from .._model.network import Network
from .._model.scenario import Scenario
from .._report.json_text import json_bytes
from .._report.listing import Listing
from .._report.output_folder import Writer, check_folder, inputs_of, write_files
from .._report.plan_files import stale_files
from . import streams
from .progress_line import ProgressLine


class SearchOptions(TypedDict):
    gap: float | None
    time_limit: float | None
    workers: int


@dataclass
class Invocation:
    as_json: bool
    quiet: bool
    out: Path | None
    search: SearchOptions
    progress: ProgressLine
    inputs: list[Path] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    _shown: int = 0  # of the warnings

    @contextmanager
    def collecting_warnings(self) -> Iterator[None]:
        def keep(message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
            if issubclass(category, InputWarning) and str(message) not in self.warnings:
                self.warnings.append(str(message))

        with warnings.catch_warnings():
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = keep
            yield

    @contextmanager
    def doing(self, stage: str) -> Iterator[None]:
        """Show progress, and then the warnings, which would otherwise cut into its line."""
        try:
            with self.progress.during(stage):
                yield
        finally:
            for message in self.warnings[self._shown :]:
                self.remark(f"Warning: {message}")
            self._shown = len(self.warnings)

    def remark(self, message: str) -> None:
        if not self.quiet:
            streams.to_stderr(message)

    def read_scenario(self, path: Path) -> Scenario:
        with self.doing("Reading the scenario"):
            scenario = read_scenario(path)
        self.inputs += inputs_of(scenario)
        return scenario

    def read_network(self, path: Path, scenario: Scenario) -> Network:
        self.inputs.append(path)
        with self.doing("Reading the network"):
            return read_network(path, scenario)

    def read(self, network: Path, scenario: Path) -> tuple[Network, Scenario]:
        settings = self.read_scenario(scenario)
        return self.read_network(network, settings), settings

    def expect_to_write(self, names: Iterable[str]) -> None:
        """Refuse a bad --out now, not after a long search."""
        if self.out is not None:
            check_folder(self.out, names, self.inputs)

    def show(
        self,
        as_object: Callable[[], object],
        title: str,
        parts: Callable[[], Iterable[str | Listing]],
    ) -> None:
        """Print the result. Only the form that is wanted is built."""
        if self.as_json:
            streams.to_stdout(json_bytes(as_object()).decode() + "\n")
        else:
            from .display import rendered

            streams.to_stdout(rendered(title, parts()))

    def write(self, writers: Mapping[str, Writer], remarks: Sequence[str] = ()) -> None:
        if self.out is None:
            return
        with self.doing("Writing the files"):
            try:
                write_files(self.out, writers, self.inputs, self.progress.begin)
            except InputError as error:
                raise InputError(f"{error}{self._write_elsewhere(self.out, writers)}") from None
        if writers:
            self.remark(f"Wrote {', '.join(writers)} in {self.out}")
        for remark in (*remarks, *stale_files(self.out, writers)):
            self.remark(remark)

    def _write_elsewhere(self, folder: Path, writers: Mapping[str, Writer]) -> str:
        """Save a finished search's files beside `folder`, or else among the temporary files."""
        folder = folder.absolute()
        name = f"{folder.name[:40]}-{time.strftime('%Y%m%d-%H%M%S')}-{os.getpid()}"
        for spare in (folder.parent / name, Path(tempfile.gettempdir(), name)):
            with suppress(InputError):
                write_files(spare, writers, (), self.progress.begin)
                return f"\nThe folder is as it was. This run's files are in {spare} instead."
            with suppress(OSError):
                spare.rmdir()
        return ""
