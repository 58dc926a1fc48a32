"""The user's folder. Every path that the app reads or writes is made here, and stays inside it."""

import filecmp
import os
import re
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from itertools import count
from pathlib import Path
from typing import IO, TypeAlias

import pavedp_c as pv

MAX_UPLOAD_MB = 250
INVENTORY_SUFFIXES = (
    *(".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".csv", ".tsv", ".txt", ".parquet"),
    *(".geojson", ".json", ".gpkg", ".kml", ".kmz", ".zip", ".shp", ".dbf"),
)
SHAPEFILE_SUFFIXES = (".shx", ".prj", ".cpg")
_LONGEST_STEM = 60  # letters, which may take four bytes each

# A file's time of change and size, or None if it is absent.
Stamp: TypeAlias = tuple[int, int] | None


class Folder:
    def __init__(self, root: Path) -> None:
        self.root = root.resolve()

    def inside(self, name: str | Path) -> Path:
        """Return a path in the folder, or raise an InputError if it or a link leads elsewhere."""
        path = self.root / name
        try:
            # The text is checked first, since to resolve \\host\share would call on that host.
            is_inside = Path(os.path.normpath(path)).is_relative_to(self.root)
            is_inside = is_inside and path.resolve().is_relative_to(self.root)
        except (OSError, ValueError, RuntimeError):
            is_inside = False
        if not is_inside:
            raise pv.InputError(
                f"{self.shortened(str(path))} leads outside the folder {self.root.name}, and the "
                "app reads and writes only inside it. Copy the file into the folder."
            )
        return path

    def shortened(self, message: str) -> str:
        return message.replace(f"{self.root}{os.sep}", "")

    def inventories(self) -> list[str]:
        names = self._names(INVENTORY_SUFFIXES)
        return [name for name in names if not _belongs_to_shapefile(name, names)]

    def scenarios(self) -> list[str]:
        return [name for name in self._names([".toml"]) if name != "pyproject.toml"]

    def _names(self, suffixes: Sequence[str]) -> list[str]:
        return sorted(
            path.name
            for path in self.root.iterdir()
            if path.suffix.lower() in suffixes
            and not path.name.startswith((".", "~$"))
            and path.is_file()
            and path.resolve().is_relative_to(self.root)
        )

    def unused(self, stem: str, suffix: str = "") -> Path:
        """Return a path that nothing has yet, with a number in its name if need be."""
        paths = (self.root / f"{each}{suffix}" for each in _numbered(stem))
        return self.inside(next(path for path in paths if not os.path.lexists(path)))

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        """Yield a hidden path that is removed afterwards, unless it has been renamed."""
        path = self.root / f".pavedp-{os.urandom(6).hex()}.toml"
        try:
            yield path
        finally:
            path.unlink(missing_ok=True)

    def write(self, name: str | Path, text: str) -> None:
        """Replace a file whole or not at all."""
        target = self.inside(name).resolve()
        with self.scratch() as draft:
            with draft.open("x", encoding="utf-8") as file:
                file.write(text)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)

    def take_in(self, uploads: Mapping[str, IO[bytes]]) -> str:
        """Save one inventory's files, never over another file, and return the name to read."""
        stem, suffixes = _parts_of_one_inventory(list(uploads))
        with ExitStack() as stack:
            drafts = {suffix: stack.enter_context(self.scratch()) for suffix in suffixes}
            for draft, upload in zip(drafts.values(), uploads.values(), strict=True):
                with draft.open("xb") as file:
                    shutil.copyfileobj(upload, file)
            for name in _numbered(stem):
                targets = {draft: self.root / f"{name}{suffix}" for suffix, draft in drafts.items()}
                if not any(map(os.path.lexists, targets.values())):
                    for draft, target in targets.items():
                        draft.replace(target)
                    break
                if all(_is_copy(*pair) for pair in targets.items()):
                    break
        return name + min(set(suffixes) - set(SHAPEFILE_SUFFIXES), key=INVENTORY_SUFFIXES.index)


def stamp(path: Path) -> Stamp:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def file_stem(wanted: str) -> str:
    """Return a name that every system allows a file, as like the wanted one as may be."""
    stem = "".join(letter if letter.isprintable() else "_" for letter in wanted)
    stem = re.sub(r'[<>:"/\\|?*]', "_", stem).lstrip(". ~")[:_LONGEST_STEM].rstrip(". ")
    is_device = re.match(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", stem, re.I)
    return f"_{stem}" if is_device or not stem else stem


def _numbered(stem: str) -> Iterator[str]:
    yield stem
    yield from (f"{stem} ({number})" for number in count(2))


def _is_copy(draft: Path, target: Path) -> bool:
    return not target.is_symlink() and target.is_file() and filecmp.cmp(draft, target, False)


def _belongs_to_shapefile(name: str, names: Sequence[str]) -> bool:
    return name.lower().endswith(".dbf") and f"{name[:-4]}.shp".lower() in map(str.lower, names)


def _parts_of_one_inventory(names: Sequence[str]) -> tuple[str, list[str]]:
    """Return the stem that these files share, and the suffix of each."""
    paths = [Path(re.split(r"[/\\]", name)[-1]) for name in names]
    suffixes = [path.suffix.lower() for path in paths]
    is_shapefile = set(suffixes) <= {".shp", ".dbf", *SHAPEFILE_SUFFIXES}
    if len(paths) > 1 and not (is_shapefile and len(set(suffixes)) == len(suffixes)):
        raise pv.InputError(
            "Give one inventory at a time. For a shapefile, give its .shp, .shx, .dbf and .prj "
            "files together, or a zip file of them."
        )
    if not set(suffixes) & set(INVENTORY_SUFFIXES):
        raise pv.InputError(
            "That is not a kind of file that can be read. Give a workbook, CSV, GeoJSON, KML, "
            "GeoPackage, Parquet file or shapefile."
        )
    return file_stem(paths[0].stem), suffixes
