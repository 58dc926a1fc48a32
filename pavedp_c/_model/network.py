"""The network: checked sections in the model's units."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

from .arrays import AnyArray, BoolArray, CodeArray, FloatArray, IntArray
from .columns import Cell, Column

MAX_SECTIONS = 5_000_000


class Source(Protocol):
    """The input's own columns, for the sections in use.

    Methods raise an InputError for an unknown column or a bad cell.
    """

    @property
    def name(self) -> str:
        """The file's name, or a word for a table in memory."""

    @property
    def column_names(self) -> Sequence[str]:
        """The headers, as written."""

    def cells(self, column: str, sections: IntArray | None = None) -> AnyArray:
        """Return a column as it was given: text from a text file, otherwise its own types."""

    @property
    def street_names(self) -> AnyArray | None:
        """Each section's `Network.name`."""

    @property
    def street_ends(self) -> AnyArray | None:
        """Each section's `Network.ends`."""

    def matches(self, column: str, wanted: Sequence[Cell]) -> BoolArray:
        """Return which sections have one of these values in the column."""

    def prices(self, column: Column, setting: str) -> FloatArray:
        """Return each section's price a square metre; `setting` names the key in errors."""

    def numbers(self, column: Column, setting: str) -> FloatArray:
        """Return a finite number for each section; `setting` names the key in errors."""

    def texts(self, column: Column, setting: str) -> tuple[Sequence[str], IntArray]:
        """Return the distinct texts, and each section's index among them. No value is ""."""

    def chainages(self, start: str, end: str, setting: str) -> tuple[FloatArray, FloatArray]:
        """Return two columns of distances along a route, NaN where blank. 12k300 is 12.3."""

    def matching(self, texts: Sequence[str], wanted: str) -> BoolArray:
        """Return which of these texts match `wanted`, as `where` matches them."""

    def text_key(self, text: str) -> str:
        """Return what is equal for texts that `where` takes for the same."""

    def geometry(self) -> Sequence[Mapping[str, Any] | None] | None:
        """Return each section's GeoJSON geometry, or None if the input had none."""

    @property
    def crs(self) -> str | None:
        """The geometry's reference system if it is not longitude and latitude (WGS 84)."""

    @property
    def metres_per_unit(self) -> float | None:
        """The unit of coordinates that are in a local system, if the file names it."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Network:
    """Sections, one array element each. Made by `read_network`.

    A field that the input lacks is None. `age` and `condition` are NaN where a section has
    only the other one.

    Attributes
    ----------
    id : array of str
        As written in the input, or else the rows counted from 1.
    name : array of str or None
        The street's or the route's name; "" where a section has none.
    ends : array of str or None
        Sections x 2: the cross streets or chainages at which each begins and ends, or "".
    length : array of float
        In km.
    width : array of float
        In m.
    structure : array of float or None
        The equivalent thickness T_A, in cm.
    cbr : array of float or None
        Of the subgrade, in %.
    load : array of float or None
        5 tf wheels a day in the design lane.
    aadt : array of float or None
        Vehicles a day in all lanes.
    age : array of float or None
        Years since the last work, at the `start_year` that the network was read with.
    condition : array of float or None
        As surveyed. A plan ages it if the survey is older than `start_year`.
    warnings : tuple of str
        The defaults used, rows skipped and suspect values.
    """

    id: AnyArray
    length: FloatArray
    width: FloatArray
    structure: FloatArray | None = None
    cbr: FloatArray | None = None
    load: FloatArray | None = None
    aadt: FloatArray | None = None
    age: FloatArray | None = None
    condition: FloatArray | None = None
    warnings: tuple[str, ...] = ()
    _family: CodeArray | None = None  # indexes _family_names
    _family_names: tuple[str, ...] = ()
    # The year from which a condition must be aged to start_year, or NaN. `age` needs no ageing.
    _survey_year: FloatArray | None = None
    _source: Source
    _files: tuple[Path, ...] = ()  # those it was read from, which no output may replace

    @property
    def name(self) -> AnyArray | None:
        return self._source.street_names

    @property
    def ends(self) -> AnyArray | None:
        return self._source.street_ends

    def __len__(self) -> int:
        return len(self.length)

    def __repr__(self) -> str:
        return f"<Network: {len(self):,} sections, {self.length.sum():,.1f} km>"
