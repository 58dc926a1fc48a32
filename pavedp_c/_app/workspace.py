"""All that the app knows of one folder: its inputs, its latest results and the work under way."""

import os
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from msgspec.structs import replace

import pavedp_c as pv

from .choices import Choices, remember, remembered
from .folder import Folder, Stamp, stamp
from .inputs import Inputs, Reader
from .runner import Task

WORKERS = min(os.cpu_count() or 1, 8)
_MOST_UNDONE = 100


@dataclass
class Result:
    """What a task returned, and the inputs that it began with."""

    value: Any
    inputs: Inputs
    warnings: list[str] = field(default_factory=list)
    adopted_in: str = ""  # the folder that records a plan which was adopted


class Written:
    """Files that a task wrote. Another program may write there too."""

    def __init__(self, paths: list[Path]) -> None:
        self.paths = {path.name: path for path in paths}
        self._stamps: list[Stamp] = list(map(stamp, paths))

    @property
    def is_intact(self) -> bool:
        return self._stamps == list(map(stamp, self.paths.values()))


class Workspace:
    """Requests hold `lock` while they use it."""

    def __init__(self, root: Path) -> None:
        self.folder, self.lock = Folder(root), threading.RLock()
        self.reader = Reader(self.folder)
        self.choices = remembered(self.folder)
        self.tasks: dict[str, Task] = {}
        self.results: dict[str, Result] = {}  # under the name of the task
        self.notice = ""  # for the next page that is shown
        self.unread: tuple[str, str] | None = None  # a file that was just refused, and why
        self.difference = ""  # between the latest plan and the one before, in words
        self._history: list[tuple[Choices, str, str]] = []  # with the text before and after
        self._began_with: dict[str, Inputs] = {}
        self._cache: dict[str, tuple[object, Any]] = {}

    def cached(self, name: str, key: object, make: Callable[[], Any]) -> Any:
        """Return the one value kept under a name, made afresh when its key has changed."""
        if name not in self._cache or self._cache[name][0] != key:
            self._cache[name] = key, make()
        return self._cache[name][1]

    @property
    def version(self) -> str:
        return self.reader.version(self.choices.inventory, self.choices.scenario)

    @property
    def inventory(self) -> str:
        if self.choices.inventory is None:
            raise pv.InputError("There is no inventory yet. Choose one under Roads.")
        return self.choices.inventory

    @property
    def inputs(self) -> Inputs:
        def read() -> Inputs:
            return self.reader.read(self.inventory, self.choices.scenario)

        inputs: Inputs = self.cached("inputs", self.version, read)
        return inputs

    def choose(self, **changes: Any) -> None:
        choices = replace(self.choices, **changes)
        remember(self.folder, choices)
        self.choices = choices

    def check(self, text: str) -> Inputs:
        """Refuse a text that would break a working scenario. A broken one may stay broken."""
        trial = self.reader.trial(self.inventory, self.choices.scenario, text)
        was_sound = self.inputs.scenario is not None
        if trial.problem and (not self.inputs.problem or (was_sound and trial.scenario is None)):
            raise pv.InputError(trial.problem.removeprefix(f"{self.choices.scenario}: "))
        return trial

    def save(self, text: str, **choices: Any) -> None:
        """Write the scenario, with any choices that go with it, as one step that can be undone."""
        before = self.choices, "" if self.choices.inventory is None else self.inputs.text
        if text != before[1] or choices:
            self.folder.write(choices.get("scenario", self.choices.scenario), text)
            self.choose(**choices)
            self._history = [*self._history[-_MOST_UNDONE:], (*before, self.inputs.text)]

    @property
    def can_undo(self) -> bool:
        """Another program's change is not ours to take back."""
        if not self._history:
            return False
        choices, before, after = self._history[-1]
        is_same_file = choices.scenario == self.choices.scenario
        return bool(before) and is_same_file and after == self.inputs.text

    def undo(self) -> None:
        if not self.can_undo:
            raise pv.InputError("There is nothing to undo.")
        choices, before, _ = self._history[-1]
        self.folder.write(choices.scenario, before)
        remember(self.folder, choices)
        self.choices = choices
        self._history.pop()

    def runnable(self) -> tuple[Path, pv.Scenario]:
        """Return the inventory and the scenario, or raise what stands in their way."""
        inputs = self.inputs
        if inputs.problem or inputs.scenario is None:
            raise pv.InputError(inputs.problem)
        return self.folder.inside(self.inventory), inputs.scenario

    def start(
        self,
        name: str,
        work: Callable[..., Any],
        *arguments: Any,
        then: Callable[[Any], Any] = lambda value: value,
    ) -> None:
        """Start a task unless it is running. Its result passes through `then` to `results`."""
        inputs = self.inputs

        def keep(value: Any, warnings: list[str]) -> None:
            with self.lock, pv.Call(folder=self.folder.root):
                self.results[name] = Result(
                    then(value), inputs, list(map(self.folder.shortened, warnings))
                )

        if not self.is_running(name):
            self.tasks[name] = Task(self.folder.root, work, arguments, keep)
            self._began_with[name] = inputs

    def failed(self, name: str) -> Task | None:
        """Return a task that ended with no result, until the inputs change."""
        task = self.tasks.get(name)
        if task is None or task.is_running or not task.failure:
            return None
        return task if self._began_with[name].would_plan_as(self.inputs) else None

    def is_running(self, name: str) -> bool:
        return name in self.tasks and self.tasks[name].is_running

    def result(self, name: str) -> Result | None:
        """Return a task's latest result, unless that was for another inventory."""
        found = self.results.get(name)
        is_ours = found is not None and found.inputs.inventory_name == self.choices.inventory
        return found if is_ours else None

    def is_current(self, result: Result) -> bool:
        return result.inputs.would_plan_as(self.inputs)

    def close(self) -> None:
        for task in self.tasks.values():
            if task.is_running:
                task.end()
