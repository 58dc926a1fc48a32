"""Writes a set of files whole or not at all, and never over an input."""

import io
import os
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, TypeAlias

from .._model.confinement import check_inside
from .._model.errors import InputError
from .._model.interrupts import ctrl_c_held
from .._model.network import Network
from .._model.scenario import Scenario

Writer: TypeAlias = Callable[[BinaryIO], object]

_REMEDY = "name another folder for the outputs"
_REPORT_SECONDS = 0.25


class _ReportingFile(io.BufferedWriter):
    """A new file that shows signs of life while it grows, whichever library writes to it.

    After a failure, a library's zip file may outlive it, and try to finish when it is collected.
    So once closed it discards what it is given, instead of raising where nobody can catch it.
    """

    def __init__(self, path: Path, report: Callable[[], object]) -> None:
        report()
        super().__init__(path.open("xb", buffering=0))
        self._report, self._reported = report, time.monotonic()
        self._place_once_closed = 0

    def write(self, data: Any, /) -> int:
        if self.closed:
            self._place_once_closed += len(data)
            return len(data)
        if time.monotonic() - self._reported > _REPORT_SECONDS:
            self._reported = time.monotonic()
            self._report()
        return super().write(data)

    def seek(self, offset: int, whence: int = os.SEEK_SET, /) -> int:
        self._place_once_closed = offset
        return offset if self.closed else super().seek(offset, whence)

    def tell(self) -> int:
        return self._place_once_closed if self.closed else super().tell()

    def flush(self) -> None:
        if not self.closed:
            super().flush()


def inputs_of(*read: Network | Scenario) -> list[Path]:
    """Return every file that these were read from."""
    return [path for each in read for path in each._files]


def check_folder(folder: Path, names: Iterable[str], inputs: Iterable[Path]) -> None:
    """Raise an InputError if these files could not, or must not, be written. Changes nothing."""
    check_inside(folder)
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    with _writing(nearest, f"Get the right to write there, or {_REMEDY}"):
        if not nearest.is_dir():
            raise InputError(f"{nearest} is not a folder. Name another folder for the outputs.")
        # Only trying tells: os.access knows nothing of Windows' rights.
        trial = _temporary(nearest / "trial")
        trial.touch(exist_ok=False)
        trial.unlink()
    sources = [path for path in inputs if os.path.exists(path)]  # noqa: PTH110 (never raises)
    for target in (folder / name for name in names):
        check_inside(target)
        with _writing(target):
            if target.is_dir():
                raise InputError(f"{target} is a folder. Move it, or {_REMEDY}.")
            if target.exists() and any(map(target.samefile, sources)):
                raise InputError(
                    f"{target} is an input, and an output would replace it. Move it, or {_REMEDY}."
                )
            if target.is_file():
                target.open("r+b").close()  # fails on Windows while Excel has it open


def write_files(
    folder: Path,
    writers: Mapping[str, Writer],
    inputs: Iterable[Path],
    report: Callable[[str], object],
) -> list[Path]:
    """Write every file under a temporary name, and give them their own once all are complete."""
    check_folder(folder, writers, inputs)
    drafts = {folder / name: _temporary(folder / name) for name in writers}
    try:
        for target, draft in drafts.items():
            with _writing(target, f"Make room, or {_REMEDY}"):
                folder.mkdir(parents=True, exist_ok=True)
                with _ReportingFile(draft, partial(report, f"writing {target.name}")) as file:
                    writers[target.name](file)
        with ctrl_c_held():
            _replace_all(drafts)
    finally:
        _remove(drafts.values())
    return list(drafts)


def _replace_all(drafts: Mapping[Path, Path]) -> None:
    """Put each draft in its target's place. If one fails, put all the old files back."""
    old_files = []
    with ExitStack() as undo:
        for target, draft in drafts.items():
            with _writing(target):
                if os.path.lexists(target):
                    old_files.append(target.replace(_temporary(target)))
                    undo.callback(old_files[-1].replace, target)
                draft.replace(target)
                undo.callback(target.unlink)
        undo.pop_all()
    _remove(old_files)


@contextmanager
def _writing(path: Path, remedy: str = f"Close it if it is open, or {_REMEDY}") -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{path} cannot be written: {error.strerror or error}. {remedy}."
        ) from None


def _temporary(path: Path) -> Path:
    return path.with_name(f".{path.name}.{os.urandom(4).hex()}.part")


def _remove(paths: Iterable[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()
