"""What `stress` returns."""

from dataclasses import dataclass
from typing import Any

from ..._model.arrays import Table, built_in
from ..._solve.results.evaluation import Evaluation, records

DEFAULT_DRAWS = 1000
MOST_DRAWS = 100_000


@dataclass(frozen=True, eq=False, repr=False)
class Stress:
    """How a fixed schedule fares when wear is not as forecast. Made by `stress`.

    A band runs from `low` to `high`, and holds the middle 80 % of the draws.

    Attributes
    ----------
    draws, seed : int
        As they were given.
    bands : dict of arrays
        A row for each `measure` and `year`: `planned`, `mean`, `low`, `median` and `high`.
    objective : dict
        The same five figures for the scenario's objective.
    limits : dict of arrays
        Each limit in each year, with its `value`, its `planned` use and the `chance` that it holds.
    chances : dict
        For each limit, the chance that it holds in all its years.
    chance : float
        The chance that all targets hold together. Limits on spend are not targets.
    """

    draws: int
    seed: int
    bands: Table
    objective: dict[str, float]
    limits: Table
    chances: dict[str, float]
    chance: float
    _planned: Evaluation

    def to_dict(self) -> dict[str, Any]:
        """Return the object that `pavedp stress --json` prints."""
        fields = {
            "draws": self.draws,
            "seed": self.seed,
            "chance": self.chance,
            "chances": self.chances,
            "objective": self.objective,
            "bands": records(self.bands),
            "limits": records(self.limits),
        }
        return dict(built_in(fields))

    def __repr__(self) -> str:
        return f"<Stress: {self.draws:,} draws, all targets met in {self.chance:.1%}>"
