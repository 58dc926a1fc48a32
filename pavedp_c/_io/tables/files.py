"""Reads the bytes of a file, its siblings or a zip file's parts, with plain messages."""

import io
import stat
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path, PurePath, PureWindowsPath

from ..._model.confinement import check_inside
from ..._model.errors import InputError
from ..limits import MAX_FILE_BYTES, check_bytes


def read_bytes(path: Path, most_bytes: int = MAX_FILE_BYTES) -> bytes:
    """Return the content of a file or a pipe."""
    check_inside(path)
    try:
        status = path.stat()
        if not (stat.S_ISREG(status.st_mode) or stat.S_ISFIFO(status.st_mode)):
            kind = "a folder" if stat.S_ISDIR(status.st_mode) else "not a file"
            raise InputError(f"{path} is {kind}. Give the path of a file.")
        check_bytes(str(path), status.st_size, most_bytes)
        parts, size = [], 0
        with path.open("rb") as file:
            while part := file.read(max(status.st_size - size, 1 << 20)):
                parts.append(part)
                size += len(part)
                check_bytes(str(path), size, most_bytes)
        return b"".join(parts)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check its name and folder.") from None
    except PermissionError:
        raise InputError(
            f"{path}: permission to read it was denied. If another program has it open, close it."
        ) from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{str(path)[:200]!r} cannot be read: {cause}.") from None


def siblings(path: Path, suffixes: Sequence[str]) -> list[Path]:
    """Return the files that differ from this one only in having one of the suffixes."""
    names = [path.stem + spelt for suffix in suffixes for spelt in (suffix, suffix.upper())]
    found = {name.lower(): path.with_name(name) for name in names if path.with_name(name).is_file()}
    if path.suffix.lower() in suffixes:
        found[path.name.lower()] = path
    return list(found.values())


def unzipped(raw: bytes, name: str) -> dict[PurePath, Callable[[], bytes]]:
    """Return a way to read each file in a zip file; none, if its list of files is damaged."""
    import zipfile

    def read(part: zipfile.ZipInfo) -> bytes:
        try:
            return archive.read(part)
        except MemoryError:
            raise
        except Exception as error:  # each kind of compression has errors of its own
            raise InputError(
                f"{name}: {part.filename} cannot be unpacked ({error.__class__.__name__}). Unpack "
                "the file yourself, or save it again with no password."
            ) from None

    try:
        archive = zipfile.ZipFile(io.BytesIO(raw))
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return {}
    check_bytes(f"{name}, unpacked,", sum(part.file_size for part in archive.infolist()))
    parts = {PureWindowsPath(part.filename): part for part in archive.infolist() if part.file_size}
    # macOS adds a hidden twin of each file.
    return {path: partial(read, part) for path, part in parts.items() if path.name[:2] != "._"}
