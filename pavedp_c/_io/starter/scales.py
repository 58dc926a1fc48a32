"""Puts a rating on its scale: which end is best, what 0 means, and what unknown words are."""

import re
from dataclasses import dataclass, replace

import numpy as np

from ..._model.arrays import FloatArray
from ..._model.errors import InputError
from ..network.suspects import zeros_stand_apart
from ..tables.words import counted, quoted
from . import headers
from .conditions import Rating, top_of_scale
from .dates import Dates
from .decisions import Interview, Option, signs
from .headers import words_of
from .inventory import Inventory, Values
from .lines import Line, missing
from .measures import find_mechanics, wear_signs
from .rows import Rows
from .units import ROUGHEST_IN_M_PER_KM

PSI_SCALE = 5
_CLASSES = 7  # so few whole numbers are classes, which agencies count from either end


@dataclass(frozen=True)
class Scale:
    line: Line
    top: int = 100  # the best condition
    bands: tuple[float, float] | None = None  # poor below the first, good from the second


def decide_scale(
    interview: Interview, inventory: Inventory, rating: Rating, rows: Rows, survey: Dates | None
) -> Scale | None:
    if interview.is_open("condition"):  # the lines offered in its place are all out of 100
        return next(map(Scale, interview.offered["condition"]), None)
    if rating.kind == "age" and not find_mechanics(inventory):
        interview.doubts.append("There is no rating, so the age and the curve give the condition.")
    if rating.column is None or rating.kind == "words":
        return _word_scale(interview, inventory, rating) if rating.column else None
    found = replace(
        rating.column, values=np.concatenate([*rating.yearly.values()] or [rating.column.values])
    )
    codes = found.codes(True, 1.5 * top_of_scale(found))
    if not headers.IRI.fits(found.label) and _zero_is_unrated(interview, rating, found, survey):
        codes = [0.0, *codes]
    latest = np.where(np.isin(rating.column.values, codes), np.nan, rating.column.values)
    trend = _trend(found.values, len(inventory), rows, survey)
    ways = _direction_signs(inventory, rating, replace(found, values=latest), trend)
    about = f"The rating is {inventory.shown(found.header)}."
    return interview.decide("direction", _number_scales(rating, found, codes, ways), about=about)


def _trend(values: FloatArray, count: int, rows: Rows, survey: Dates | None) -> float:
    """Return the share of a section's changes that are rises, less the share that are falls."""
    when, section = np.divmod(np.arange(len(values)), count)
    if survey and rows.key and rows.kind == "surveys":
        section, when = rows.key.first, survey.values
    order = np.lexsort((when, section))
    order = order[values[order] > 0]
    steps = np.sign(np.diff(values[order]))[np.diff(section[order]) == 0]
    return float(steps.sum() / np.count_nonzero(steps)) if np.count_nonzero(steps) >= 4 else 0.0


def _word_scale(interview: Interview, inventory: Inventory, rating: Rating) -> Scale:
    """Return words on a scale of 100, or ask where those that are not known lie."""
    words, source = rating.words, rating.source
    if words is None:
        return Scale(Line(source, interview.decisions["condition"].candidates[0].evidence))
    line = Line(source, "words, each placed in its band: poor is below 40, good from 70")
    if sum(words.unknown.values()) <= 0.02 * len(inventory):
        return Scale(line)

    def placed(answer: str) -> Option[Scale]:
        numbers = [float(number) for number in re.findall(r"\d+(?:\.\d+)?", answer)]
        if len(numbers) != len(words.unknown) or max(numbers) > 100:
            raise InputError(f"Give {counted(len(words.unknown), 'number')} from 0 to 100.")
        given = source["map"] | dict(zip(words.unknown, numbers, strict=True))
        line = Line(source | {"map": given}, "put your own numbers, in this order")
        return Option(answer, Scale(line), {line.remark: 0}, [line])

    unrated = Line(source | missing([*words.unrated, *words.unknown]), "if those are not ratings")
    options = [placed(", ".join(["50"] * len(words.unknown)))]
    options += [Option("none", Scale(unrated), {unrated.remark: 0}, [unrated])] * bool(words.places)
    about = f"{quoted(words.header)} has {', '.join(map(quoted, words.unknown))}."
    return interview.decide("words", options, other=placed, about=about)


def _number_scales(
    rating: Rating, found: Values, codes: list[float], ways: list[tuple[bool, int, str]]
) -> list[Option[Scale]]:
    """Return the ways to read the ratings of all years, with the signs for each."""
    name, top, is_iri = words_of(found.label), top_of_scale(found), headers.IRI.fits(found.label)
    rated = found.known[~np.isin(found.known, codes)]
    setting = rating.source | missing(codes)
    lowest = int(top in (5, 10) and rated.min(initial=top) >= 1)
    # Marks from 1 to 6 must reach the foot of a scale of 10 when they are turned over.
    worst = rated.max() if top == 10 and 5 < rated.max(initial=0) <= _CLASSES else top
    step = round(float((top - lowest) / (worst - lowest)), 4)
    turned = setting | {"factor": -step, "offset": round(top + lowest * step, 4)}
    bands = (2.5, 3.5) if found.is_whole and top == 5 else None
    bands = (4.5, 7.5) if "paser" in name and top == 10 else bands
    upward = Scale(Line(setting, f"{top} is the best"), top, bands)
    downward = Scale(Line(turned, f"{lowest} is the best, so the scale is turned over"), top, bands)
    if re.search("健全|診断|判定", name) and top <= 5:
        downward = Scale(Line(setting | {"factor": -25, "offset": 110}, "classes, 1 the best"))
    options = []
    for answer, scale in (("higher", upward), ("lower", downward)):
        own = {reason: points for way, points, reason in ways if way == (scale is upward)}
        options.append(Option(answer, scale, own | {scale.line.remark: 0}, [scale.line]))
    if is_iri or not (headers.INDEX.fits(found.label) or headers.PSI.fits(found.label)):
        unit = "IRI in/mi" if found.median > ROUGHEST_IN_M_PER_KM else "IRI m/km"
        setting = rating.source | {"unit": unit} | missing(found.codes(False))
        line = Line(setting, "roughness, turned into PSI")
        found_signs = signs((True, 0, line.remark), (is_iri, 20, "the header and the values"))
        options.append(Option(unit, Scale(line, PSI_SCALE), found_signs))
    return options


def _direction_signs(
    inventory: Inventory, rating: Rating, found: Values, trend: float
) -> list[tuple[bool, int, str]]:
    """Return whether each sign says that higher is better, its points and its reason."""
    name, top = words_of(found.label), top_of_scale(found)
    ways = [(way, 3, f"its relation to {why}") for way, why in wear_signs(inventory, found)]
    if abs(trend) >= 0.3:
        ways.append((trend < 0, 3, "its change between surveys"))
    if rating.words and abs(rating.with_words) >= 0.7:
        return [(rating.with_words > 0, 9, f"the words in {rating.words.header}")]
    # Whole numbers up to 5 are classes, not the index that they are named after.
    is_class = found.is_whole and top == 5 and not headers.PSI.fits(found.label)
    is_usual = (top == 10 and found.quantile(1) >= _CLASSES) or found.quantile(0.95) > 30
    if re.search(headers.HIGHER_IS_BETTER, name):
        ways.append((True, 2 if is_class else 6, "its name"))
    elif re.search(headers.LOWER_IS_BETTER, name) and found.quantile(0.95) <= _CLASSES + 1:
        ways.append((False, 6, "its name"))
    elif is_usual and headers.INDEX.fits(found.label) and not re.search(headers.EITHER_WAY, name):
        ways.append((True, 3 * (not ways), "the custom on such a scale"))
    return ways


def _zero_is_unrated(
    interview: Interview, rating: Rating, found: Values, survey: Dates | None
) -> bool:
    """Judge what a rating of 0 means, and tell the user either way."""
    is_zero, top, yearly = found.values == 0, top_of_scale(found), rating.yearly.values()
    if not is_zero.any():
        return False
    words = None if yearly else rating.words
    said_failed = words and np.mean(words.values[is_zero] < 40) > 0.5
    is_apart = not (found.is_whole and top <= 5) and zeros_stand_apart(found.values, top)
    reasons = signs(
        (
            survey and np.corrcoef(is_zero, np.isnan(survey.values))[0, 1] > 0.5,
            1,
            "those rows have no date",
        ),
        (words and np.isnan(words.values[is_zero]).mean() > 0.8, 1, "the words give no rating"),
        (any(np.nanmax(each, initial=-1) == 0 for each in yearly), 1, "a year has nothing else"),
        (re.search(r"paser|\bps[ir]\b|^gw$", words_of(found.label)), 1, "that scale has no 0"),
        (is_apart and not said_failed, 1, "no other rating is near it"),
    )
    name, noun = ("The rating", "cell") if yearly else (quoted(found.header), "row")
    zeros = f"{name} is 0 in {counted(int(is_zero.sum()), noun)}"
    interview.doubts.append(
        f'{zeros}, taken as "not rated" since {next(iter(reasons))}. If 0 is a failed road, take '
        "it out of missing = [0] in columns.condition."
        if reasons
        else f'{zeros}, taken as a real rating. If 0 means "not rated", add missing = [0] to '
        "columns.condition."
    )
    return bool(reasons)
