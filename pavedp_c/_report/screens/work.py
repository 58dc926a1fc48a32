"""A result's work as a table to sort and filter, and its sections' colours on a map."""

from typing import NamedTuple

import numpy as np

from ..._model.arrays import AnyArray, IntArray
from ..._model.parts import TOLERANCE
from ..._solve.results.evaluation import Evaluation, text_column
from .. import palette, streets, units, wording
from ..listing import Entry, numbers

_NO_WORK, _OTHERS_COLOUR = "No work", "#b8c0c8"


class Colouring(NamedTuple):
    keys: list[tuple[str, str]]  # labels and colours, from the least to the most pressing
    classes: IntArray  # each section's place in `keys`


class Work:
    """A result's jobs in the report's words, followed by a row with no work for each section.

    Parameters
    ----------
    result : Plan or Evaluation
        From `optimize`, `evaluate` or `baseline`.

    Attributes
    ----------
    section, year, treatment : array of int
        For each row: its section's place in the network, its year, and its treatment's place in
        the scenario. The last two are -1 in a row with no work.
    columns : dict of arrays
        What each column is sorted by, under its header.
    names, ends : list of str
        For each section: its id with any street, and where it runs from and to, or "".

    Examples
    --------
    >>> import pavedp_c as pv
    >>> from pavedp_c import views
    >>> scenario = pv.read_scenario("examples/kong-fukuda/total.toml")
    >>> work = views.Work(pv.optimize("examples/kong-fukuda/network.csv", scenario))
    >>> work.total(work.year >= 0)
    '12 treatments, 12.0 km, 336 million JPY'
    """

    def __init__(self, result: Evaluation) -> None:
        self._result = result
        network, scenario, everyone = result.network, result.scenario, result._problem.sections
        sections, years = np.nonzero(result._actions)
        none = np.full(len(network), -1)
        self.section: IntArray = np.concatenate([sections, everyone])
        self.year: IntArray = np.concatenate([years + scenario.start_year, none])
        kinds = result._actions[sections, years].astype(np.int64) - 1
        self.treatment: IntArray = np.concatenate([kinds, none])
        self._cost = np.concatenate([result.schedule["cost"], np.zeros(len(network))])
        self._treatments = [each.name for each in scenario.treatment]

        ids, where = network.id.tolist(), streets.street_columns(network, everyone)
        blank = [""] * len(ids)
        named = {"Street": text_column(where["Street"])[self.section]} if "Street" in where else {}
        self.names = _joined(": ", ids, where.get("Street", blank))
        self.ends = _joined(" to ", where.get("From", blank), where.get("To", blank))
        (self._length_header,) = units.section_lengths(network.length[:0], network, scenario)
        self._cost_header = wording.in_currency("Cost", scenario)
        self.columns: dict[str, AnyArray] = {
            "Year": self.year,
            **named,
            "Section": text_column(ids)[self.section],
            "Treatment": text_column([*self._treatments, _NO_WORK])[self.treatment],
            self._length_header: network.length[self.section],
            self._cost_header: self._cost,
        }

    def cells(self, rows: AnyArray) -> list[list[str]]:
        """Return the text of these rows."""
        network, scenario = self._result.network, self._result.scenario
        shown: dict[str, list[Entry]] = {name: [*x[rows]] for name, x in self.columns.items()}
        shown |= units.section_lengths(network.length[self.section[rows]], network, scenario)
        is_job = self.treatment[rows] >= 0
        shown["Year"] = numbers(np.where(is_job, self.year[rows], np.nan), "year")
        shown[self._cost_header] = numbers(np.where(is_job, self._cost[rows], np.nan), "money")
        return [list(map(str, row)) for row in zip(*shown.values(), strict=True)]

    def total(self, rows: AnyArray) -> str:
        """Return what these rows add up to, in words."""
        network, scenario = self._result.network, self._result.scenario
        sections, is_job = self.section[rows], self.treatment[rows] >= 0
        parts = []
        if is_job.any():
            length = units.length_text(network.length[sections[is_job]].sum(), scenario)
            cost = wording.rounded_money(self._cost[rows].sum(), scenario)
            parts.append(f"{wording.counted(int(is_job.sum()), 'treatment')}, {length}, {cost}")
        if not is_job.all():
            parts.append(f"{wording.counted(int((~is_job).sum()), 'section')} with no work")
        return "; ".join(parts) or _NO_WORK

    def by_treatment(self, rows: AnyArray) -> Colouring:
        """Return labels with colours, and each section's: that of its first among these rows."""
        jobs = np.sort(np.arange(len(self.year))[rows])
        sections, first = np.unique(self.section[jobs], return_index=True)
        classes = np.zeros(len(self.names), np.int64)
        kinds = self.treatment[jobs[first]]
        classes[sections] = 1 + np.where(kinds < 0, len(self._treatments), kinds)
        keys = [(name, palette.series(k)) for k, name in enumerate(self._treatments)]
        return Colouring(
            [("Other roads", _OTHERS_COLOUR), *keys, (_NO_WORK, palette.GREY)], classes
        )

    def by_condition(self, year: int) -> Colouring:
        """As `by_treatment`, for good, fair and poor condition in a year."""
        result = self._result
        condition = result.condition[:, year - result.scenario.start_year]
        classes = 2 - np.digitize(condition, np.subtract(result._bands, TOLERANCE))
        keys = [(band.capitalize(), palette.BANDS[band]) for band in ("good", "fair", "poor")]
        return Colouring(keys, classes)


def _joined(word: str, *columns: list[str]) -> list[str]:
    return [word.join(filter(None, parts)) for parts in zip(*columns, strict=True)]
