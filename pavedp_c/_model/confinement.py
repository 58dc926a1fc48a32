"""Keeps the files that one thread reads and writes inside a folder."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from .errors import InputError

# Each folder as it was given, and without links.
_FOLDERS: ContextVar[tuple[tuple[Path, Path], ...]] = ContextVar("folders", default=())


@contextmanager
def confined_to(folder: str | os.PathLike[str]) -> Iterator[None]:
    """Refuse to read or write a file outside a folder, within the block and in this thread.

    That covers paths given to a function, those in a scenario, the other parts of a GIS file,
    and links. Relative paths still start from the working directory.
    """
    token = _FOLDERS.set((*_FOLDERS.get(), (_absolute(folder), real_path(folder))))
    try:
        yield
    finally:
        _FOLDERS.reset(token)


def check_inside(path: Path) -> None:
    """Raise an InputError if the path, or a link on it, leaves a folder of `confined_to`."""
    for given, real in _FOLDERS.get():
        # The text comes first: on Windows, following //host/share would call on that host.
        reads_inside = any(map(_absolute(path).is_relative_to, (given, real)))
        if not reads_inside or not real_path(path).is_relative_to(real):
            raise InputError(
                f"{path} is outside the folder {real}, or is a link that leaves it. Keep the "
                "file itself in that folder."
            )


def real_path(path: str | os.PathLike[str]) -> Path:
    """Return the path from the root and without links, which stays right after a `chdir`."""
    try:
        return Path(os.path.realpath(path))
    except (OSError, ValueError) as error:
        raise InputError(f"{str(path)[:200]!r} is not a usable path: {error}.") from None


def _absolute(path: str | os.PathLike[str]) -> Path:
    return Path(os.path.abspath(path))  # noqa: PTH100 (follows no link)
