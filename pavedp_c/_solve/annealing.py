"""Finds choices that fit where single jobs are large beside the limits.

Each run starts with soft limits, which only charge their duals, and hardens them. So the large
groups settle first, while the small ones can still make room for them.
"""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._kernels.annealing import STRIDE, Annealer, Projects
from .._model.arrays import Actions, FloatArray, IntArray
from .dp.best_schedules import BestSchedules
from .options import Options, owners
from .projects.setups import Setups
from .run import CHUNK_WORK, Run
from .tuning import annealing as tuning


def options_around(schedules: BestSchedules, duals: FloatArray, seed: int, run: Run) -> Options:
    """List each group's options near its best, at these duals and at others around them."""
    random = np.random.default_rng(seed)
    usual = (duals * schedules.row_scale).mean() / schedules.row_scale
    nearest = max(tuning.NEAREST, tuning.NEAREST_IN_ALL // len(schedules.size))
    is_target = ~schedules.limits.caps_spend
    asked = [(duals, nearest)]
    for spread, rise in tuning.DUAL_VARIANTS:
        steps = spread * random.uniform(-1, 1, len(duals)) * np.maximum(duals, usual)
        varied = np.maximum(duals + steps, 0.0) * np.where(is_target, rise, 1)
        asked.append((varied, nearest // tuning.VARIED_DIVISOR))
    parts = []
    for varied, most in asked:
        listing, _ = schedules.near_best(varied, schedules.order, math.inf, most)
        parts.append(schedules.appraise(listing.group, listing.plan))
        run.charge(0)
    return Options.join(parts).distinct()


class Annealing:
    """Minimises the options' cost plus a level, of which each unit adds `relief` to `capacity`.

    With `setups`, the groups are sections. The set-ups then use the rows, but cost nothing.
    """

    def __init__(
        self, capacity: FloatArray, relief: FloatArray, setups: Setups | None, run: Run
    ) -> None:
        self._capacity, self._relief, self._setups, self._run = capacity, relief, setups, run
        self._random = np.random.default_rng(0)

    def choices(
        self, listed: Sequence[Options], known: Actions, duals: FloatArray, ceiling: float
    ) -> Iterator[Options]:
        """Yield each run's best choice that fits, by group. Some runs start from the known one.

        `ceiling` is the level to beat.
        """
        options = Options.join(listed).distinct()
        self._run.charge(15 * len(options.cost) * len(duals))
        scaled = _Scaled.of(options, self._capacity, duals, self._relief)
        if not len(scaled.sizes):
            return
        again = scaled.first_choice.copy()
        kept = np.flatnonzero((options.plan == known[options.group]).all(axis=1))
        again[options.group[kept]] = kept
        runs = [self._begin(options, scaled, again if n % 2 else None) for n in range(tuning.RUNS)]
        # One large job can hold the level up, and only a level that is forced down dislodges it.
        for annealer, *_ in runs[tuning.FREE_RUNS :]:
            annealer.most_level = (1 - self._drawn(*tuning.LEVEL_DROP)) * ceiling / scaled.cost_unit
        for part in range(len(runs[0].softness)):
            self._run.map(partial(_Cooling.advance, part=part), runs)
            self._run.charge(sum(len(each.softness[part]) * each.sweep_work for each in runs))
        for annealer, *_ in runs:
            if annealer.best_cost < math.inf:
                yield options.take(annealer.best_choice())

    def _drawn(self, low: float, high: float) -> float:
        """Return a value between these, spread about evenly over their orders of size."""
        values = in_ratio(low, high, 64)
        return float(values[self._random.integers(len(values))])

    def _begin(self, options: Options, scaled: "_Scaled", known: IntArray | None) -> "_Cooling":
        usual, largest = float(np.median(scaled.sizes)), float(scaled.sizes.max())
        first = self._drawn(*tuning.FIRST_SOFTNESS) * largest
        if known is not None:  # so that the larger groups stay as they are
            first = self._drawn(usual / 2, largest)
            scaled = scaled._replace(first_choice=known)
        start, projects = options.group_starts(), self._projects(options, scaled.unit)
        annealer = Annealer(start, *scaled[:-3], projects, int(self._random.integers(1 << 62)))
        option_work = (4 + len(scaled.room) / 4) * (1 if projects is None else 2)
        tries = round(self._drawn(*tuning.TRIES))
        sweep_work = option_work * float((np.minimum(np.diff(start), tries) + 8).sum())
        work = min(tuning.RUN_WORK, tuning.MOST_VISITS * option_work * len(options.cost))
        softness = in_ratio(first, self._drawn(*tuning.LAST_SOFTNESS) * usual, work / sweep_work)
        parts = np.array_split(softness, math.ceil(tuning.RUN_WORK / CHUNK_WORK))
        heat = self._drawn(*tuning.HEAT) / len(scaled.sizes)
        return _Cooling(annealer, parts, heat, self._drawn(*tuning.DUAL_STEP), tries, sweep_work)

    def _projects(self, options: Options, unit: FloatArray) -> Projects | None:
        """A ring is cut open, which can only overstate its set-ups and its short projects."""
        if (setups := self._setups) is None:
            return None
        neighbours, use = setups.neighbours, setups.use
        section, joined = neighbours.section, np.diff(neighbours.chain) == 0
        beside = np.full((2, len(section)), -1)
        beside[0, section[1:][joined]] = section[:-1][joined]
        beside[1, section[:-1][joined]] = section[1:][joined]
        # A project with committed work is never too short.
        length = np.where(setups.committed > 0, np.inf, setups.length[:, None])[neighbours.place]
        return Projects(
            options.plan,
            beside,
            length,
            setups.least_length,
            setups.limits.zone,
            use.start,
            use.rows,
            use.amounts / unit[use.rows],
            len(unit),
        )


class _Cooling(NamedTuple):
    annealer: Annealer
    softness: list[FloatArray]  # of each sweep, in parts that are short enough to answer Ctrl-C
    heat: float
    dual_step: float
    tries: int
    sweep_work: float

    def advance(self, part: int) -> None:
        self.annealer.sweep(self.softness[part], self.heat, self.dual_step, self.tries)


def in_ratio(first: float, last: float, count: float) -> FloatArray:
    """Return about `count` values in a fixed ratio, by steps that every platform rounds alike."""
    ratio, steps = last / first, 1
    while 2 * steps <= count:
        ratio, steps = math.sqrt(ratio), 2 * steps
    values: FloatArray = first * np.cumprod(np.full(steps, ratio))
    return values[np.arange(max(int(count), 1)) * steps // max(int(count), 1)]


class _Scaled(NamedTuple):
    """Options in units in which a row's usual change, and the usual dual, are 1.

    One more row counts the projects that are too short.
    """

    cost: FloatArray
    use: FloatArray  # options x rows, less that of the group's first choice
    rough_use: NDArray[np.float32]
    room: FloatArray
    relief: FloatArray
    first_choice: IntArray
    duals: FloatArray
    sizes: FloatArray  # of each group that has a choice: its largest change in a row
    unit: FloatArray  # by row
    cost_unit: float

    @classmethod
    def of(
        cls, options: Options, capacity: FloatArray, duals: FloatArray, relief: FloatArray
    ) -> "_Scaled":
        use, first = options.use, options.group_starts()[:-1]
        choice = np.lexsort((options.values(duals), options.group))[first]
        change = np.zeros((len(options.cost), len(duals)))
        change[owners(use.start), use.rows] = use.amounts
        room = capacity - change[choice].sum(axis=0)
        change -= change[choice][options.group]
        unit = np.sqrt((change * change).mean(axis=0))
        unit[unit == 0] = 1.0
        change = np.pad(change / unit, [(0, 0), (0, 1)])
        sizes = np.maximum.reduceat(np.abs(change).max(axis=1), first)
        worth = duals * unit
        cost_unit = worth[worth > 0].mean() if worth.any() else 1.0
        return cls(
            options.cost / cost_unit,
            change,
            np.pad(change.astype(np.float32), [(0, 0), (0, -change.shape[1] % STRIDE)]),
            np.append(room / unit, 0.5),
            np.append(relief * cost_unit / unit, 0.0),
            choice,
            np.append(worth / cost_unit, 0.0),
            sizes[sizes > 0],
            unit,
            cost_unit,
        )
