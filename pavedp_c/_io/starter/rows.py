"""Decides what a row is, and what names its section. No road is added up twice unasked."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from ..._model.arrays import FloatArray
from ..._model.errors import InputError
from ..network.row_groups import greatest_by
from . import headers
from .dates import Dates
from .decisions import Interview, Option, signs
from .lines import Line
from .places import NOTICEABLE, Key, Overlap, Places

_WHOLE = 0.9  # the share of the network that a survey must cover to stand for it
_MANY_ROADS = 8  # a column with fewer values may as well tell surveys apart
_NUMBERED = Line(False, "every row is a section")


@dataclass(frozen=True, eq=False)
class Rows:
    kind: Literal["sections", "surveys", "repeats", "pieces"] = "sections"
    key: Key | None = None
    where: dict[str, str | int] = field(default_factory=dict)

    @property
    def line(self) -> Line:
        if self.key is None:
            return _NUMBERED
        columns = self.key.columns
        remarks = {
            "sections": "no two rows share a value",
            "surveys": "a section has a row for each survey, and its latest serves",
            "repeats": "a section has several rows, and the first serves",
            "pieces": "the rows of a section are merged",
        }
        return Line({"column": columns[0]} if len(columns) == 1 else columns, remarks[self.kind])


class _Repeat(NamedTuple):
    key: Key
    sign: str
    apart: str | None = None  # a column that tells the rows apart
    is_copy: bool = False


def recurrence(places: Places, rating: FloatArray | None, dates: Dates) -> dict[str, int]:
    """Return what the repeats across a column of dates say of its being the survey's."""
    for key in places.histories(dates)[:1]:
        stays = rating is not None and key.share_alike(rating) >= 0.9
        if stays and headers.SURVEY_YEAR.rank(dates.label) != 0:
            return {"a section keeps its rating across it, as in a list of treatments": -9}
        return {f"{key.name} recurs across it": 9}
    again = places.recurrence(dates)
    return {"roads recur across it": 7 if again.is_sure else 5} if again else {}


def decide_rows(
    interview: Interview, places: Places, dates: Dates | None, rating: FloatArray | None
) -> Rows:
    inventory, table = places.inventory, places.inventory.table
    dated = list(_over_time(places, dates)) if dates else []
    repeat = None if dated else next(_undated_repeats(places, dates, rating), None)
    options = list(_ways_to_read(places, repeat)) if repeat else dated
    lead = next((next(iter(each.signs)) for each in options), "")
    about = lead and f"{lead[0].upper()}{lead[1:]}."
    each_row = f"every row {'is one lane of' if places.lane else 'is'} a section"
    found = signs((True, 1, each_row), (not options, 4, "no road is listed twice"))
    options.append(Option("sections", Rows(), found, [_NUMBERED]))

    def other(answer: str) -> Option[Rows]:
        name, is_filter, value = (part.strip() for part in answer.partition("="))
        if is_filter:
            return _only(table.require(name), value, {"only these rows are used": 0})
        if answer.isdecimal() and dates and int(answer) in dates.known:
            return _only(dates.header, int(answer), {"only this year's rows are used": 0})
        if answer not in ("surveys", "repeats", "pieces"):
            raise InputError("Give sections, surveys, repeats, pieces, a year, or COLUMN=VALUE.")
        if answer == "surveys" and not dates:
            raise InputError("Surveys need a survey_date.")
        rows = Rows(answer, next(iter(places.keys), None))  # type: ignore[arg-type]
        return Option(answer, rows, {"as answered": 0})

    rows = interview.decide("rows", options, other=other, about=about)
    if interview.is_open("rows"):
        if rows.where:  # a line by hand would not undo the filter, so only the first can be given
            interview.offered["rows"] = [Line(False, "the filter under [input] chooses the rows")]
        return rows
    if rows.where and not interview.decisions["rows"].answered:
        year = interview.decisions["rows"].candidates[0].answer
        interview.doubts.append(f"{about} Only the rows of {year} are used.")
    if rows.kind == "sections":
        unique = (places.key([header]) for header in inventory.named(headers.ID))
        keys = [key for key in unique if not key.repeats.any()]
        keys = [key for key in keys if not table.cells(key.name).blank().any()]
    else:
        keys = [*filter(None, [rows.key]), *(key for key in places.keys if key is not rows.key)]
    is_vague = places.has_names_alone and places.key(places.road).repeats.mean() > 0.4
    has_id = any(headers.ID.rank(key.name) != headers.ROW_NUMBER_RANK for key in keys)
    if is_vague and len(options) == 1 and not (has_id or dates or table.shapes):
        interview.doubts.append(
            f"No id, ends or year tell apart the rows of one {places.route}, so each is taken as "
            "a section. If some are older surveys, add a column of years."
        )
    is_history = rows.key and rows.kind == "surveys"
    lasting = places.lasting_ids(keys[0], dates) if dates and is_history else []
    return _decide_id(interview, places, rows, keys, lasting)


def _decide_id(
    interview: Interview, places: Places, rows: Rows, keys: list[Key], lasting: list[Key]
) -> Rows:
    def option(key: Key) -> Option[Rows]:
        each, count = replace(rows, key=key), np.count_nonzero(~key.repeats)
        found = {f"{count:,} different values in {len(key.first):,} rows": 3}
        is_rival = any(key.name == each.name for each in lasting)
        if is_rival:
            found[f"under it, one {keys[0].name} follows another in time"] = 0
        return Option(key.name, each, found, [each.line], not is_rival)

    def other(answer: str) -> Option[Rows]:
        table = places.inventory.table
        names = [answer] if table.find(answer) else answer.split("+")
        return option(places.key([table.require(name.strip()) for name in names]))

    shown = {key.name: key for key in (*keys[:1], *lasting, *keys)}
    options = list(map(option, shown.values()))
    if rows.kind == "sections":
        options.append(Option("none", replace(rows, key=None), {"rows are numbered": 3}, (), True))
    elif not options and "id" not in interview.answers:
        raise InputError(f"No column seems to name the sections of the {rows.kind}. Answer id too.")
    return interview.decide("id", options, other=other)


def _only(header: str, value: str | int, found: dict[str, int]) -> Option[Rows]:
    answer = str(value) if isinstance(value, int) else f"{header}={value}"
    return Option(answer, Rows(where={header: value}), found)


def _over_time(places: Places, dates: Dates) -> Iterator[Option[Rows]]:
    """Yield the ways to read a file that lists its roads at several dates."""
    key, again = next(iter(places.histories(dates)), None), places.recurrence(dates)
    years = np.nan_to_num(dates.values)
    is_recut = key and _leaves_old_sections(places, key, years)
    if key:
        found = signs(
            (True, 8, f"the same {key.name} has rows for several dates"),
            (is_recut, -6, "but sections that later surveys do not have would stay"),
        )
        yield Option("surveys", Rows("surveys", key), found, [Rows("surveys", key).line])
    elif again and again.key:
        rows = Rows("surveys", again.key)
        found = {f"the same {again.by} has several rows in each of several years": 2}
        yield Option(
            "surveys", rows, found | {"the first row of the latest serves": 0}, [rows.line]
        )
    if again:
        yearly = {int(year): places.sizes[years == year].sum() for year in np.unique(dates.known)}
        network = max(places.sizes.sum() * (1 - again.share), *yearly.values())
        # Without chainage, the sections that have gone may be roads that the last survey missed.
        is_clear = again.is_sure and not is_recut
        if places.chainage:
            last = places.overlap(years, years == dates.latest)
            is_clear = again.is_sure and not _is_doubled(places, last)
        for year in sorted(yearly, reverse=True)[:3]:
            is_whole = year == dates.latest and yearly[year] >= _WHOLE * network
            found = signs(
                (True, 2, f"by {again.by}, roads recur in several years of {dates.header}"),
                (is_clear and is_whole, 4, "the latest can stand for the network"),
                (True, 0, f"the rows of {year} alone cover {yearly[year] / network:.0%}"),
            )
            yield _only(dates.header, year, found)


def _leaves_old_sections(places: Places, key: Key, years: FloatArray) -> bool:
    """Say whether the latest row of each id makes more road than there is."""
    kept = (years == greatest_by(key.first, years)) & ~key.within(years).repeats
    if places.chainage:
        return places.overlap(years, kept).across > NOTICEABLE
    order = np.lexsort((years, key.first))
    gaps = np.diff(years[order])[np.diff(key.first[order]) == 0]
    if len(gaps) < 0.3 * len(years) or not places.is_sized:
        return False
    # Each section comes round within one cycle, so some cycle shows the whole network.
    cycle, fullest = max(1, np.quantile(gaps, 0.9, method="lower")), 0.0
    for year in np.unique(years):
        rows = np.flatnonzero((years <= year) & (years > year - cycle))
        seen = rows[np.unique(key.first[rows], return_index=True)[1]]
        fullest = max(fullest, places.sizes[seen].sum())
    return bool(places.sizes[kept].sum() > 1.2 * fullest)


def _undated_repeats(
    places: Places, dates: Dates | None, rating: FloatArray | None
) -> Iterator[_Repeat]:
    """Yield the signs that rows recur with no date to tell them apart, the surest first."""
    for key in (key for key in places.keys if key.is_named):
        share = float(key.repeats.mean())
        place = places.key([*key.columns, *places.road, *places.ends])
        if place.repeats.mean() < _WHOLE * share or share < 0.02:
            continue  # the rows lie apart, or side by side
        one_size = places.is_sized and key.share_alike(places.sizes) >= 0.9
        one_rating = rating is None or key.share_alike(rating) >= 0.9
        is_same = one_size and places.is_varied
        recurs = f"the same {key.name} recurs in {share:.0%} of the rows"
        if one_size and one_rating and (is_same or share >= 0.2):
            yield _Repeat(key, recurs, is_copy=True)
        if share >= NOTICEABLE if is_same else share >= 0.4 and key.repeats.sum() >= 3:
            apart = places.separator(key, lambda each: float(each.repeats.mean()))
            if is_same or not _names_roads(places, apart):
                yield _Repeat(key, recurs, apart)
    key = places.key([*places.road, *places.ends])
    years = np.nan_to_num(dates.values) if dates else np.zeros(len(places.sizes))
    if places.chainage and _is_doubled(places, overlap := places.overlap(years)):
        recurs = f"{overlap.within:.0%} of the chainage is listed more than once"
        yield _Repeat(key, recurs, overlap.separator)
    for apart in places.undated_rounds() if places.has_names_alone else ():
        yield _Repeat(key, f"each {places.route} comes round again, about as long", apart)


def _ways_to_read(places: Places, repeat: _Repeat) -> Iterator[Option[Rows]]:
    key, recurs, apart, is_copy = repeat
    for text in sorted(places.inventory.texts(apart), reverse=True)[:3] if apart else ():
        yield _only(str(apart), text, {f"{recurs}, under another {apart}": 2, "the rest go": 0})
    rows = Rows("repeats", key)
    found = signs((True, 2, recurs), (is_copy, 4, "with one length and one rating"))
    yield Option("repeats", rows, found | {rows.line.remark: 0}, [rows.line])
    yield Option("pieces", Rows("pieces", key), {"the rows of a section are merged": 0})


def _is_doubled(places: Places, overlap: Overlap) -> bool:
    return overlap.within > 2 * NOTICEABLE and not _names_roads(places, overlap.separator)


def _names_roads(places: Places, header: str | None) -> bool:
    """Say whether the column that tells repeated rows apart names other roads, not other times."""
    if header is None or headers.DATE.fits(header):
        return False
    is_many = len(places.inventory.texts(header)) >= _MANY_ROADS
    return is_many or headers.ROUTE.fits(header) or headers.REGION.fits(header)
