"""Settings that say how a network file is read: `[input]` and `[columns]`."""

from typing import Annotated, Literal, TypeAlias

import msgspec

from .settings import Name, Settings

Cell: TypeAlias = str | int | float | bool


class Input(Settings, frozen=True):
    """What a file cannot always tell about itself, which of its rows to use, and which to merge."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: Literal[".", ","] | None = None
    header_row: Annotated[int, msgspec.Meta(ge=1)] | None = None
    sheet: str | int | None = None
    where: dict[str, Cell | tuple[Cell, ...]] = {}  # noqa: RUF012 (msgspec copies it)
    where_not: dict[str, Cell | tuple[Cell, ...]] = {}  # noqa: RUF012
    merge_by: Name | Annotated[tuple[Name, ...], msgspec.Meta(min_length=1)] | None = None


class Column(Settings, frozen=True):
    """Where one field comes from, and how its cells become values."""

    column: str | None = None
    start: str | None = msgspec.field(default=None, name="from")
    end: str | None = msgspec.field(default=None, name="to")
    unit: str | None = None
    default: float | str | None = None
    missing: tuple[float | str, ...] = ()
    map: dict[str, float | str] | None = None
    factor: float = 1.0
    offset: float = 0.0
    by_year: dict[str, str] | None = None  # a column for each year of survey
    geometry: bool | str = False  # the file's own, or a column of it
    ask: str | None = None  # a question from `init`; nothing is read until it is answered


# A bare text is a column's name, and false leaves a column of the field's own name unread.
# Several names together make an id, or a street's name.
FieldSetting: TypeAlias = str | tuple[str, ...] | Column | bool | None


class Columns(Settings, frozen=True):
    """The source of each field."""

    id: FieldSetting = None
    length: FieldSetting = None
    width: FieldSetting = None
    structure: FieldSetting = None
    cbr: FieldSetting = None
    load: FieldSetting = None
    aadt: FieldSetting = None
    age: FieldSetting = None
    condition: FieldSetting = None
    family: FieldSetting = None
    area: FieldSetting = None
    survey_year: FieldSetting = None
    last_work_year: FieldSetting = None
    name: FieldSetting = None  # the street's; its `from` and `to` are the section's two ends
