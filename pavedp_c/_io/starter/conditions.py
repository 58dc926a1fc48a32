"""Decides what rates the pavement: an index, words, roughness, distress, or only its age."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from ..._model.arrays import FloatArray
from ..._model.errors import InputError
from ..._solve.lazy import lazy
from ..tables.words import header_key, quoted
from . import dates, headers
from .decisions import ENOUGH, Interview, Option, signs
from .headers import stem_of, words_of, year_in
from .inventory import Inventory, Values, rank_correlation
from .lines import Line, missing
from .measures import find_distress
from .rating_words import WordedRating, rating_words, worded_ratings

_HEADER_POINTS = (9, 7, 4)  # by the rank in headers.INDEX
_FOLLOWS = 0.85  # a rank correlation at which two ratings say the same
_EXPLAINED = (
    *(role for role in headers.NUMERIC_ROLES if role not in (headers.INDEX, headers.PSI)),
    *(headers.LANE_NUMBER, headers.LANE_LENGTH, headers.SURFACE, headers.REGION),
)


@dataclass(frozen=True, eq=False)
class Rating:
    kind: Literal["numbers", "words", "distress", "age"]
    column: Values | None = None  # with a column a year, the latest values
    source: dict[str, Any] = field(default_factory=dict)  # its keys in [columns]
    yearly: dict[int, FloatArray] = field(default_factory=dict)  # oldest first
    words: WordedRating | None = None  # its own, or those beside it

    @property
    def values(self) -> FloatArray | None:
        return self.column.values if self.column else None

    @property
    def header(self) -> str:
        return self.column.header if self.column else ""

    @lazy
    def with_words(self) -> float:
        """The rank correlation of its numbers with the rating words; NaN if it cannot be told."""
        if self.words is None or self.values is None or self.kind != "numbers":
            return np.nan
        values = np.where(self.values < 0, np.nan, self.values)
        correlation, count = rank_correlation(values, self.words.values)
        return correlation if count >= (3 if abs(correlation) >= 0.7 else 10) else np.nan


def top_of_scale(found: Values) -> int:
    if re.search(r"\b(paser|mci)\b", words_of(found.label)) and found.quantile(0.95) <= 10:
        return 10
    if headers.PSI.fits(found.label) and found.median <= 5:
        return 5
    top = next((top for top in (1, 5, 10) if found.quantile(0.95) <= top), 100)
    # A few values just above the scale show a longer one; 99 and 999 are codes.
    longer = (more for more in (5, 10) if ((found.known > 1.2 * top) & (found.known <= more)).any())
    return next(longer, top)


def decide_item(interview: Interview, inventory: Inventory) -> tuple[str, str, str] | None:
    """In a table of items and their values, return the items' column, the item and the values'."""
    value = inventory.best(headers.VALUE)
    roles = (headers.INDEX, headers.PSI, headers.IRI, headers.CRACKING, headers.RUTTING)
    for header in inventory.named(headers.ITEM) if value else ():
        options = []
        for text in inventory.texts(header)[:200]:
            at = next((at for at, role in enumerate(roles) if role.fits(text)), None)
            points = 0 if at is None else 11 - 2 * at - (roles[at].rank(text) or 0)
            lead = {"it names a measure of condition" if points else "an item": points}
            options.append(Option(text, text, lead, (), not points))
        if value and any(option.points for option in options):
            about = f"{quoted(header)} says what {quoted(value.header)} holds."
            return header, interview.decide("item", options, about=about), value.header
    return None


def decide_condition(
    interview: Interview, inventory: Inventory, has_mechanics: bool, has_age: bool, taken: set[str]
) -> Rating:
    """Return the rating. The columns that are `taken` mean something else."""
    worded = worded_ratings(inventory)
    words = next(iter(worded), None)
    named = [*inventory.fitting(headers.INDEX, 0, 100), *inventory.fitting(headers.PSI, 0, 100)]
    unnamed = [
        found
        for found in inventory.measurements()
        if found not in named and found.header not in taken and found.quantile(0.95) <= 100
        if len(set(found.known)) > 1 and not any(role.fits(found.label) for role in _EXPLAINED)
    ]
    rated = (_numbers(inventory, found, words) for found in (*named, *unnamed))
    # The columns of several years make one rating.
    ratings = list({str(rating.source): rating for rating in rated}.values())
    options = [_weighed(inventory, rating, ratings) for rating in ratings]
    is_followed = any(o.points >= ENOUGH and abs(o.value.with_words) >= _FOLLOWS for o in options)
    options += _stand_ins(inventory, words)
    for option in options if has_mechanics else ():
        if suits_aashto(option.value):
            option.signs["with the structure and traffic, it suits the AASHTO model"] = 9
    options += [_worded(inventory, each, is_followed and each is words) for each in worded]
    if has_age:
        line = Line(False, "the age gives the condition")
        is_alone = not options or (has_mechanics and not any(o.points >= ENOUGH for o in options))
        options.append(Option("age", Rating("age"), {line.remark: 2 + is_alone}, [line], True))
    if not options:
        unknown = Line({"column": "NAME"}, "0 to 100, and 100 is the best")
        lack = {"no column seems to; join a survey to the file": 0}
        options = [Option("none", Rating("age"), lack, [unknown])]

    def other(answer: str) -> Option[Rating]:
        header = inventory.table.require(answer)
        if (found := inventory.values(header)).filled:
            return Option(header, Rating("numbers", found, {"column": header}, words=words), {})
        if len(inventory.texts(header)) > 30 or not inventory.texts(header):
            raise InputError(f"{inventory.shown(header)} holds neither numbers nor a few classes.")
        return _worded(inventory, rating_words(inventory, header, is_named=True), False)

    return interview.decide("condition", options, alike=_alike, other=other)


def suits_aashto(rating: Rating) -> bool:
    if rating.kind != "numbers" or rating.column is None:
        return rating.kind == "age"
    label = rating.column.label
    is_psi = headers.PSI.fits(label) or header_key(label) == "condition"
    return headers.IRI.fits(label) or (is_psi and rating.column.quantile(0.95) <= 5)


def _numbers(inventory: Inventory, found: Values, words: WordedRating | None) -> Rating:
    """Return a column as a rating, together with its other years if it has any."""
    columns = {year: inventory.values(h) for year, h in _years_of(inventory, found.header).items()}
    columns = {y: each for y, each in columns.items() if len(each.known) and each.median <= 100}
    rated = [each for each in columns.values() if each.median > 0]
    # Two digits alone, as in PCI_10, need not be a year.
    if not rated or (len(columns) == 1 and not re.search(r"\d{4}", found.header)):
        return Rating("numbers", found, {"column": found.header}, words=words)
    latest = rated[0].values
    for each in rated[1:]:
        latest = np.where(each.values > 0, each.values, latest)
    source = {"by_year": {str(year): each.header for year, each in columns.items()}}
    yearly = {year: each.values for year, each in columns.items()}
    return Rating("numbers", replace(rated[-1], values=latest), source, yearly, words)


def _years_of(inventory: Inventory, header: str) -> dict[int, str]:
    """Return the headers that differ only by a year. Years to come are forecasts, and left out."""
    stem = stem_of(header) if year_in(header) else None
    dated = {year_in(other) or 0: other for other in inventory.headers if stem_of(other) == stem}
    return {year: dated[year] for year in sorted(dated) if 0 < year <= dates.this_year()}


def _weighed(inventory: Inventory, rating: Rating, ratings: list[Rating]) -> Option[Rating]:
    found = rating.column
    assert found is not None
    label, distinct = stem_of(found.label), len(np.unique(found.known))
    rank, is_psi = headers.INDEX.rank(found.label), headers.PSI.fits(found.label)
    is_named, words = rank is not None or is_psi, rating.words
    rivals, follows = [other for other in ratings if other is not rating], abs(rating.with_words)
    others = [set(stem_of(other.header).split()) for other in rivals]
    is_finer = is_named or (words and distinct > len(set(words.places.values())))
    does_follow = follows >= _FOLLOWS and is_finer
    is_closest = not any(abs(other.with_words) > follows for other in rivals)
    newer = any(max(other.yearly or [0]) > max(rating.yearly or [9999]) for other in rivals)
    is_yearly = len(rating.yearly) > 1 and re.fullmatch(headers.ONLY_A_YEAR, label)
    found_signs = signs(
        (True, 0, f"{found.quantile(0):.4g} to {found.quantile(1):.4g}"),
        (is_named, 5 if rank is None else _HEADER_POINTS[rank], "its header names a rating"),
        (not is_named and distinct > 5, 1, "many different values"),
        (not is_named and found.quantile(0.9) > 50, 1, "like a score of 100"),
        (is_yearly, 4, "a column for each year"),
        (does_follow, 3, f"it follows the words in {words and words.header}"),
        (does_follow and is_closest, 3, "best of all the columns"),
        (follows < 0.5, -3, f"it does not follow the words in {words and words.header}"),
        (re.search(headers.PART_OF_A_RATING, label), -4, "it rates one distress"),
        (any(set() < other < set(label.split()) for other in others), -1, "a variant of another"),
        (newer or re.search(headers.EARLIER, label), -4, "it is not the latest survey"),
        (found.filled < 0.5, -2, "most rows lack it"),
        (distinct == 1 and len(inventory) > 10, -5, "all rows are alike"),
    )
    top = top_of_scale(found)
    lowest = int(top in (5, 10) and found.quantile(0) >= 1)
    setting = rating.source | missing(found.codes(True, 1.5 * top))
    turned = {"factor": -100 // top, "offset": 100 + lowest * 100 // top}
    lines = [
        Line(setting | ({"factor": 100 // top} if top < 100 else {}), f"if {top} is the best"),
        Line(setting | turned, f"if {lowest} is the best"),
    ]
    return Option(found.header, rating, found_signs, lines)


def _worded(inventory: Inventory, words: WordedRating, is_followed: bool) -> Option[Rating]:
    years = _years_of(inventory, words.header)
    by_year, known = {str(year): header for year, header in years.items()}, words.places
    source: dict[str, Any] = {"by_year": by_year} if years else {"column": words.header}
    each_year = {year: rating_words(inventory, header, False) for year, header in years.items()}
    for each in each_year.values():
        known = each.places | known
    ordered = dict(sorted(known.items(), key=lambda pair: -pair[1]))
    source |= {"map": ordered, **missing(words.unrated)}
    yearly = {year: each.values for year, each in each_year.items()}
    found = signs(
        (words.places, 5, f"rating words: {inventory.examples(words.header)}"),
        (headers.INDEX.fits(words.header), 2, "its header names a rating"),
        (is_followed, -4, "a finer column follows it"),
        (re.search(headers.EARLIER, words_of(words.header)), -4, "it is not the latest survey"),
    )
    rating = Rating("words", words, source, yearly, words)
    return Option(words.header, rating, found, [Line(source, "rating words")] * bool(known))


def _stand_ins(inventory: Inventory, words: WordedRating | None) -> Iterator[Option[Rating]]:
    """Yield what can serve where there is no rating."""
    distress = find_distress(inventory)
    if inventory.is_japanese and words and "crack" in distress:
        found, start = distress["crack"]
        source = start.keys | {"factor": -start.keys.get("factor", 1), "offset": 100}
        reason = "100 less the cracked share, which is finer than the class"
        yield Option(found.header, Rating("words", found, source), {reason: 9})
    if set(distress) - {"iri"}:
        names = ", ".join(found.header for found, _ in distress.values())
        yield Option("distress", Rating("distress"), {f"worked out from {names}": 4}, (), True)
    if iri := inventory.roughness:
        reasons = signs((True, 4, "roughness, as PSI"), (iri.is_class, -3, "classes, not measured"))
        yield Option(
            iri.header,
            Rating("numbers", iri, {"column": iri.header}, words=words),
            reasons,
            (),
            True,
        )


def _alike(first: Rating, second: Rating) -> bool:
    """Say whether two ratings order the roads alike and, if on one scale, are as high."""
    one, two = first.column, second.column
    if one is None or two is None:
        return False
    if first.source.get("by_year") and first.source["by_year"] == second.source.get("by_year"):
        return True
    top, apart = top_of_scale(one), (one.values - two.values)[one.values + two.values >= 0]
    is_level = "words" in (first.kind, second.kind) or top != top_of_scale(two)
    is_level = is_level or bool(abs(apart.sum()) <= 0.02 * top * len(apart))
    return bool(is_level and abs(rank_correlation(one.values, two.values)[0]) >= _FOLLOWS)
