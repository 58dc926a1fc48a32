"""What `fit` returns."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

from ..._model.arrays import built_in
from ..._model.scenario import Scenario

if TYPE_CHECKING:  # the rest of the fit loads on first use
    from .surveys import Pairs, Scale

DEFAULT_WORK_RISE = 0.1  # of the scale

Points: TypeAlias = list[list[float]]


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """Curves fitted to surveys, and how well they forecast. Made by `fit`.

    Attributes
    ----------
    scenario : Scenario
        The given scenario with these curves and this uncertainty.
    curves : dict
        Each family's [age, condition] points, as in a scenario.
    uncertainty : dict
        The scenario's `[uncertainty]`.
    backtest : dict
        The errors on held-out surveys, of these curves and of simpler forecasts.
    families : dict
        For each family: its `sections`, its mean drop a year as `rate`, and the ranges of
        condition in which its curve is `assumed`.
    work : list of dict
        For each family with enough work between surveys, the median condition before and after.
    rate_by_work_rise : list of dict
        The mean drop a year, had another rise counted as work.
    warnings : tuple of str
        Reasons for doubt. They are also issued as InputWarning.
    """

    scenario: Scenario
    curves: dict[str, Points]
    uncertainty: dict[str, float]
    backtest: dict[str, Any]
    families: dict[str, dict[str, Any]]
    work: list[dict[str, Any]]
    rate_by_work_rise: list[dict[str, Any]]
    warnings: tuple[str, ...]
    _given: Scenario
    _pairs: "Pairs"
    _scale: "Scale"
    _years: tuple[int, int] | None  # of the first and last survey; None for one survey with ages

    def to_dict(self) -> dict[str, Any]:
        """Return the object that `pavedp fit --json` prints."""
        names = ("curves", "uncertainty", "backtest", "families", "work", "rate_by_work_rise")
        result: dict[str, Any] = built_in({name: getattr(self, name) for name in names})
        return result | {"warnings": list(self.warnings)}

    def __repr__(self) -> str:
        error = self.backtest["error_percent"]["fitted"]
        return f"<Fit: {', '.join(self.curves)}; held-out error {error:.1f}% of the scale>"
