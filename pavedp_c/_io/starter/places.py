"""Measures how much of a network is listed more than once, by its ids, names and chainage."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from ..._model.arrays import AnyArray, BoolArray, IntArray
from ..._solve.lazy import lazy
from ..network.row_groups import first_equal, greatest_by
from . import headers
from .dates import Dates
from .inventory import Inventory
from .labels import street_columns
from .lengths import Length
from .rulers import Ruler, end_pairs

NOTICEABLE = 0.1  # the share of the rows that must recur before it matters
_MOST_SURVEYS = 20  # of a section; a label that recurs more often is no id
_MOST_IDS = 6
_MOST_SIDES = 10
_MOST_KEY_COLUMNS = 4


@dataclass(frozen=True, eq=False)
class Key:
    """Columns that may tell one section from another."""

    columns: list[str]
    first: IntArray  # for each row, the first with the same cells
    is_named: bool  # as a section, by its headers; otherwise the lengths must bear it out

    @property
    def name(self) -> str:
        return " + ".join(self.columns)

    @lazy
    def repeats(self) -> BoolArray:
        return np.asarray(self.first != np.arange(len(self.first)))

    def within(self, values: AnyArray) -> "Key":
        return Key(self.columns, first_equal(self.first, values), self.is_named)

    def share_alike(self, values: AnyArray, rtol: float = 0.01) -> float:
        """Return the share of the repeated rows that have their first row's value."""
        own, firsts = values[self.repeats], values[self.first][self.repeats]
        return float(np.isclose(own, firsts, rtol, equal_nan=True).mean()) if len(own) else 1.0


class Recurrence(NamedTuple):
    by: str  # what shows that roads are listed again in later years
    share: float  # of the length, which an earlier year has too
    is_sure: bool
    key: Key | None = None  # if it may name the sections, though a survey has several rows of it


class Overlap(NamedTuple):
    across: float  # the share of the chainage that another year has too
    within: float  # the share that the same year has twice
    separator: str | None  # a column that tells the latter apart


class Places:
    """The columns that say where a row lies."""

    def __init__(
        self, inventory: Inventory, length: Length, rulers: list[Ruler], dated: list[Dates]
    ) -> None:
        self.inventory, self._dated = inventory, [dates.header for dates in dated]
        ruler = self._ruler = length.ruler
        self.sizes = np.where(ruler.values > 0, ruler.values, 0)
        is_unclear = ruler.is_vague and not length.is_borne_out
        self.is_sized = not is_unclear and "default" not in ruler.source
        self.is_varied = self.is_sized and np.ptp(ruler.positive) > 0.01 * ruler.median
        pairs = [r for r in (ruler, *rulers) if r.kind == "chainage" and not r.is_vague]
        # One that starts again in each section has fewer different starts.
        self.chainage = max(
            pairs, key=lambda r: len(inventory.texts(r.source["from"])), default=None
        )
        streets = [] if self.chainage else street_columns(inventory)
        self.route = next(iter(streets or inventory.named(headers.ROUTE)), None)
        named = next((pair for pair in end_pairs(inventory) if pair[0] not in self._dated), ())
        self.ends = list(self.chainage.source.values() if self.chainage else named)
        ids = inventory.named(headers.ID)
        self.ids = [h for h in ids if inventory.table.cells(h).blank().mean() < 0.05][:_MOST_IDS]
        sides = [h for h in inventory.headers if inventory.share_like(h, headers.SIDE) == 1]
        sides = [*inventory.named(headers.DIRECTION), *sides]
        self.sides = [h for h in sides if 1 < len(inventory.texts(h)) <= _MOST_SIDES][:1]
        self.regions = inventory.named(headers.REGION)[:2]
        self.lane = self._lane_column()
        self.sides += [self.lane] if self.lane else []
        self.road = [*filter(None, [self.route]), *self.sides]
        has_id = any(map(self._names_sections, self.ids))
        self.has_names_alone = bool(self.route) and not (has_id or self.ends)
        self.histories, self.recurrence = cache(self._histories), cache(self._recurrence)

    def key(self, columns: list[str], is_named: bool = True) -> Key:
        columns = list(dict.fromkeys(columns))
        return Key(columns, self.inventory.groups(*columns), is_named)

    @lazy
    def keys(self) -> list[Key]:
        """The keys that the headers or the lengths offer, and under which some rows repeat."""
        inventory, offered = self.inventory, []
        fewest = len(inventory.sample) / _MOST_SURVEYS
        labels = [h for h in inventory.headers if len(inventory.texts(h)) > fewest]
        labels = [h for h in labels if inventory.share_like(h, r"^(?=.*[^\W\d]).{1,60}$") > 0.5]
        for header in dict.fromkeys([*self.ids, *filter(self._keeps_its_length, labels)]):
            is_named = self._names_sections(header) or self._keeps_its_length(header)
            wider = ([header], [header, *self.sides], [*self.regions[:1], header, *self.sides])
            # Regions may use the same numbers, and then only the lengths could show it.
            is_split = (
                not self.is_varied and (self.key(wider[1]).first != self.key(wider[2]).first).any()
            )
            offered += [(columns, is_named) for columns in (wider[2:] if is_split else wider)]
            if is_named:
                own = wider[2] if is_split else wider[1]
                offered += [([*self.road[:1], *own], True), ([*own, *self.ends], True)]
        if self.ends:
            offered.append(([*self.road, *self.ends], self.route is not None))
        if self.route:
            offered.append((self.road, False))
        keys = {tuple(dict.fromkeys(columns)): is_named for columns, is_named in offered}
        found = [self.key(list(columns), is_named) for columns, is_named in keys.items()]
        if self.has_names_alone and "column" in self._ruler.source:
            # Blocks of one street may be equally long, but seldom half of all blocks.
            key = self.key([*self.road, self._ruler.header])
            is_own = 2 * len(set(self.sizes)) > np.sum(~key.repeats) >= max(10, fewest)
            found += [key] if is_own and key.repeats.mean() >= 0.45 else []
        return [key for key in found if key.repeats.any()]

    def _names_sections(self, header: str) -> bool:
        """Say so by the header. Where neither lengths nor ends could refute it, any id will do."""
        is_any = not (self.is_varied or self.ends) and headers.words_of(header).endswith(" id")
        is_any = is_any and not (headers.ROUTE.fits(header) or header in self.regions)
        return is_any or headers.ID.rank(header) in range(headers.SECTION_ID_RANK + 1)

    def _keeps_its_length(self, header: str) -> bool:
        """Say whether many rows share a label, and then a length, far more often than by chance."""
        key = self.key([header])
        if header in (*self.road, *self.ends) or key.repeats.mean() < 0.3 or key.repeats.sum() < 10:
            return False
        chance = key.share_alike(np.random.default_rng(0).permutation(self.sizes), 0.2)
        return self.is_sized and key.share_alike(self.sizes, 0.2) >= max(0.8, chance + 0.4)

    def _histories(self, dates: Dates) -> list[Key]:
        """Return the keys under which rows are surveys of one section, the fewest ties first."""
        when = self.inventory.groups(dates.header) if "column" in dates.setting else dates.values

        def ties(key: Key) -> float:
            surveys = key.within(when)
            again = np.mean(key.repeats & ~surveys.repeats)
            alike = key.share_alike(self.sizes) if self.is_sized else float(key.is_named)
            # A section's length may be measured anew, or its ends moved.
            is_one = (again >= 0.4 or alike >= 0.3) if key.is_named else alike >= 0.8
            # A few rows may share a street and its ends by chance, but not an id.
            is_id = key.is_named and not set(self.ends) & set(key.columns)
            if not is_one or again < (0.01 if is_id else 0.2):
                return 1
            # A survey that is listed twice, as for two treatments, is no second section.
            is_copy = self.is_varied and not self.sides and surveys.share_alike(self.sizes)
            return round(float(surveys.repeats.mean()) * (1 - is_copy), 2)

        keys = [key for key in self.keys if ties(key) < NOTICEABLE]
        # An id that two regions use is seldom surveyed twice in a day, but often in a year.
        keys.sort(key=lambda key: (ties(key), round(key.within(dates.values).repeats.mean(), 2)))
        return keys or [key for key in self._steady_cells(dates) if ties(key) < NOTICEABLE]

    def lasting_ids(self, key: Key, dates: Dates) -> list[Key]:
        """Return the ids under which those of `key` take turns, as if renewed after each work."""
        if "column" not in dates.setting:
            return []
        years, found = np.nan_to_num(dates.values), []
        firsts = np.flatnonzero(~key.repeats)
        start, end = -greatest_by(key.first, -years)[firsts], greatest_by(key.first, years)[firsts]
        for wider in (self.key([header]) for header in self.inventory.named(headers.ID)):
            order = np.lexsort((end, start, wider.first[firsts]))
            is_next = np.diff(wider.first[firsts][order]) == 0
            if is_next.sum() < max(3, NOTICEABLE * len(firsts)):
                continue
            # Sections of one road would be surveyed in the same years, or differ in length.
            in_turn = (start[order][1:] >= end[order][:-1])[is_next].mean() >= 0.95
            is_one = not self.is_varied or wider.share_alike(self.sizes, 0.1) >= 0.9
            is_once = wider.within(self.inventory.groups(dates.header)).repeats.mean() < 0.02
            if in_turn and is_one and is_once:
                found.append(wider)
        return sorted(found, key=lambda each: -each.repeats.sum())

    def _steady_cells(self, dates: Dates) -> Iterator[Key]:
        """Yield columns that tell one year's rows apart, and are the same in another year."""
        years, counts = np.unique(dates.known, return_counts=True)
        if len(years) < 2 or np.sort(counts)[-2] < 3:
            return
        fewer, more = (dates.values == year for year in years[np.argsort(counts)[-2:]])
        steady = {}
        for header in self.inventory.headers:
            codes = self.inventory.groups(header)
            share, distinct = np.isin(codes[fewer], codes[more]).mean(), len(set(codes[more]))
            is_name = header in self.road or self.inventory.share_like(header, r"^[^\W\d]") > 0.5
            if share >= 0.7:
                steady[header] = distinct * (self.inventory.share_like(header, "^.{100}") < 0.5)
            elif share == 0 and is_name and distinct < more.sum() and header not in self._dated:
                return  # other roads, or other directions, were surveyed in the other year
        key, told_apart = self.key([], False), 1
        for header in sorted(steady, key=lambda header: -steady[header])[: 3 * _MOST_KEY_COLUMNS]:
            finer = self.key([*key.columns, header], False)
            count = len(np.unique(finer.first[more]))
            recurs = np.isin(finer.first[fewer], finer.first[more]).mean() >= 0.7
            if count > told_apart and recurs and len(key.columns) < _MOST_KEY_COLUMNS:
                key, told_apart = finer, count
        if told_apart >= 0.98 * more.sum():
            yield Key(key.columns, key.first, not self.is_sized)

    def _recurrence(self, dates: Dates) -> Recurrence | None:
        """Return the best sign that roads recur across the years, even if they are cut anew."""
        years = np.nan_to_num(dates.values)
        if self.chainage:
            share = self.overlap(years).across
            found = [Recurrence("the chainage", share, share > 0.3)]
        else:
            found = [self._across(key, years) for key in self.keys]
        found = [each for each in found if each.share > NOTICEABLE]
        return max(found, key=lambda each: each.is_sure, default=None)

    def _across(self, key: Key, rounds: AnyArray) -> Recurrence:
        in_round = key.within(rounds)
        rows = np.flatnonzero(~in_round.repeats)
        totals = np.bincount(in_round.first, self.sizes, len(rounds))[rows]
        roads = Key([], first_equal(np.zeros(len(rows)), key.first[rows]), True)
        share = 1 - np.sum(totals / np.bincount(roads.first)[roads.first]) / self.sizes.sum()
        is_id = self.route not in key.columns and in_round.repeats.mean() < 0.3 < share
        if key.is_named and in_round.repeats.mean() <= 0.5:
            return Recurrence(key.name, share, share > 0.3)
        if key.is_named and not self.is_varied:  # the rows of a round may be runs, or pieces
            return Recurrence(key.name, share, False, key)
        if is_id and key.repeats.sum() >= 10:
            return Recurrence(key.name, share, False)
        # The parts of a road may be surveyed in turn, but then their lengths differ.
        is_whole = roads.share_alike(totals, 0.1) > 0.5 and in_round.repeats.any()
        return Recurrence(
            key.name, share * is_whole, share > 0.3 and roads.share_alike(totals) > 0.6
        )

    def undated_rounds(self) -> Iterator[str | None]:
        """Yield the columns across which roads recur, and None if they do down the file."""
        road = self.key(self.road, False)
        few = (h for h in self._labels() if len(self.inventory.texts(h)) <= _MOST_SURVEYS)
        runs = np.cumsum(np.diff(road.first, prepend=-1) != 0)
        for header in (*few, None):
            if self._across(road, self.inventory.groups(header) if header else runs).share > 0.3:
                yield header

    def overlap(self, years: AnyArray, rows: BoolArray | bool = True) -> Overlap:
        """Measure the chainage that these rows cover more than once."""
        assert self.chainage and self.chainage.starts is not None
        low, high = self.chainage.starts, self.chainage.starts + self.chainage.values
        used = np.flatnonzero((high > low) & rows)

        def doubled(road: Key) -> float:
            order = used[np.lexsort((low[used], road.first[used]))]
            # Laid end to end, the roads take one pass.
            offset = np.cumsum(np.diff(road.first[order], prepend=0) > 0) * 2 * np.nanmax(abs(high))
            start, end = low[order] + offset, high[order] + offset
            reached = np.append(-np.inf, np.maximum.accumulate(end))[:-1]
            return float(np.clip(reached - start, 0, end - start).sum() / (end - start).sum())

        road = self.key([*self.road, *self.regions])
        within = doubled(road.within(years))
        apart = self.separator(road.within(years), doubled)
        road = self.key([*road.columns, apart]) if apart else road
        return Overlap(doubled(road) - doubled(road.within(years)), within, apart)

    def separator(self, key: Key, doubled: Callable[[Key], float]) -> str | None:
        """Return the column with the fewest values that tells apart the rows which `key` cannot."""
        before = doubled(key)
        for header in self._labels() if before > NOTICEABLE else ():
            if doubled(key.within(self.inventory.groups(header))) <= before / 5:
                return header
        return None

    def _labels(self) -> list[str]:
        """Return the columns that could sort the rows into groups, the fewest values first."""
        counts = {header: len(self.inventory.texts(header)) for header in self.inventory.headers}
        few = (header for header in counts if 2 <= counts[header] <= len(self.inventory.sample) / 2)
        labels = (h for h in few if not any(role.fits(h) for role in headers.NUMERIC_ROLES))
        return sorted(labels, key=counts.__getitem__)

    def _lane_column(self) -> str | None:
        """Return the column that says which lane a row is, as against how many there are."""
        inventory = self.inventory
        for header in (*inventory.named(headers.LANE_NUMBER), *inventory.named(headers.LANES)):
            if not 0 < len(inventory.texts(header)) <= 20:
                continue
            lane, values = inventory.groups(header), inventory.values(header).known
            is_singular = headers.LANE_NUMBER.fits(header)
            if is_singular and (values == 1).all():
                return header
            places = [[each] for each in self.ids if is_singular]
            if self.ends and (is_singular or np.sum(values == 1) > 0.2 * len(values)):
                places.append([*filter(None, [self.route]), *self.ends, *self.sides])
            for place in (inventory.groups(*columns) for columns in places):
                is_once_each = len(np.unique(first_equal(place, lane))) > 0.3 * len(lane)
                if np.mean(lane != lane[place]) >= 0.2 and is_once_each:
                    return header
        return None
