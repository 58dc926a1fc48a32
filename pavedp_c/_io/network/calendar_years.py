"""Reads the year out of a cell that holds a year or a date."""

import datetime
import re
import unicodedata

import numpy as np

from ..._model.arrays import FloatArray
from ..tables.numbers import Numbers
from ..tables.value_cells import Cells
from ..tables.words import means_no_value

EARLIEST_YEAR = 1800

# The year before each Japanese era's first.
_ERAS = {"S": 1925, "昭和": 1925, "H": 1988, "平成": 1988, "R": 2018, "令和": 2018}
_IN_ERA = re.compile(rf"({'|'.join(_ERAS)}) ?(\d{{1,2}}|元)(?:[年./].*)?")
_YEAR_FIRST = re.compile(
    r"(?:FY ?)?(\d{4})(?:\.0+|,0+|年.*|[-/]\d{4}|[-/.]\d\d?(?:[-/.]\d\d?(?:[ TZ].*)?)?)?"
)
_WEEKDAY = r"(?:(?:MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]{0,6},? )?"
_YEAR_LAST = re.compile(_WEEKDAY + r"(?:(?:\d\d?|[A-Z]{3,9})[-/., ]+){1,2}(\d{4})(?: \d\d?:.*)?")
_PACKED_DATE = re.compile(r"(\d{4})(?:0[1-9]|1[0-2])(?:[0-3]\d(?:\d{6})?)?")
_SHORT_YEAR_LAST = re.compile(r"(\d\d?)[-/. ](\d\d?|[A-Z]{3})[-/. ](\d\d)(?: \d\d?:.*)?")
_MILLISECONDS = re.compile(r"-?\d{12}|1\d{12}")  # since 1970, as Esri's services write dates
_DAYS = re.compile(r"[1-5]\d{4}(?:[.,]\d+)?")  # a spreadsheet's date, shown as a number
_LAST_SHORT_YEAR = 68  # 69 is 1969, as in POSIX
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")


def calendar_years(cells: Cells) -> Numbers:
    """Return the years. Day and month may come in any order, since they are not used."""
    texts, codes = cells.text.distinct()
    dates = _tidied(texts)
    ends_in_year = _short_years_come_last(dates)
    years = np.array([_year(date, ends_in_year) for date in dates], np.float64)
    is_blank = np.array([means_no_value(text) for text in texts], np.bool_)
    return Numbers(years[codes], (np.isnan(years) & ~is_blank)[codes])


def order_in_year(cells: Cells) -> FloatArray:
    """Return a number that rises through the year; 0 where the day and month are not known."""
    texts, codes = cells.text.distinct()
    parts = [_day_and_month(date) for date in _tidied(texts)]
    open_order = [(first, second) for first, second, is_known in parts if not is_known]
    day_first = any(first > len(_MONTHS) for first, _ in open_order)
    month_first = any(second > len(_MONTHS) for _, second in open_order)

    def order(first: int, second: int, is_known: bool) -> int:
        if is_known or (month_first and not day_first):
            return 32 * first + second
        return 32 * second + first if day_first and not month_first else 0

    return np.array([order(*each) for each in parts], np.float64)[codes]


def _tidied(cells: list[str]) -> list[str]:
    """Return the cells in capitals, with counts of days or milliseconds written as dates."""
    texts = [unicodedata.normalize("NFKC", cell).upper() for cell in cells]
    # Beside plain years, five digits are a slip of the hand.
    counts_days = not any(re.fullmatch(r"(19|20)\d\d", text) for text in texts)

    def as_date(text: str) -> str:
        if _MILLISECONDS.fullmatch(text):
            return str(datetime.date(1970, 1, 1) + datetime.timedelta(milliseconds=int(text)))
        if counts_days and _DAYS.fullmatch(text):
            return str(datetime.date(1899, 12, 30) + datetime.timedelta(int(text[:5])))
        return text

    return list(map(as_date, texts))


def _short_years_come_last(dates: list[str]) -> bool:
    """22/05/01 may start with its year; 5/1/22 and 05-MAY-22 show that their column does not."""
    shorts = filter(None, map(_SHORT_YEAR_LAST.fullmatch, dates))
    return any(
        len(short[1]) == 1 or short[2].isalpha() or int(short[2]) > len(_MONTHS) for short in shorts
    )


def _year(text: str, ends_in_year: bool) -> float:
    if dated := _IN_ERA.fullmatch(text):
        return _ERAS[dated[1]] + (1 if dated[2] == "元" else int(dated[2]))
    for form in (_YEAR_FIRST, _YEAR_LAST, _PACKED_DATE):
        if (dated := form.fullmatch(text)) and int(dated[1]) >= EARLIEST_YEAR:
            return int(dated[1])
    if ends_in_year and (dated := _SHORT_YEAR_LAST.fullmatch(text)):
        return int(dated[3]) + (2000 if int(dated[3]) <= _LAST_SHORT_YEAR else 1900)
    return np.nan


def _day_and_month(text: str) -> tuple[int, int, bool]:
    """Return the two parts beside the year, and whether the first is known to be the month."""
    if _PACKED_DATE.fullmatch(text):
        return int(text[4:6]), int(text[6:8] or 0), True
    numbers = [int(digits[:4]) for digits in re.findall(r"\d+", text)] + [0, 0, 0]
    if _IN_ERA.fullmatch(text) or _YEAR_FIRST.fullmatch(text):
        return (numbers[1], numbers[2], True) if numbers[1] <= len(_MONTHS) else (0, 0, True)
    named = [_MONTHS.index(name) + 1 for name in re.findall("|".join(_MONTHS), text)]
    if named:
        return named[0], numbers[0] if numbers[0] < EARLIEST_YEAR else 0, True
    return (numbers[0], 0, True) if numbers[1] >= EARLIEST_YEAR else (numbers[0], numbers[1], False)
