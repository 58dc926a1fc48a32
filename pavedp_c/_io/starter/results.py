"""What `draft` returns."""

from dataclasses import asdict, dataclass, field
from typing import Any


@dataclass(frozen=True)
class Candidate:
    answer: str
    evidence: str


@dataclass(frozen=True)
class Decision:
    name: str
    question: str
    candidates: tuple[Candidate, ...]
    settled: bool
    answered: bool


@dataclass(frozen=True)
class Survey:
    year: int
    sections: int
    length_km: float


@dataclass(frozen=True)
class Spread:
    """A quantity as surveyed. The mean is weighted by area."""

    mean: float
    least: float
    most: float


@dataclass(frozen=True)
class Understood:
    sections: int
    length_km: float
    area_m2: float
    survey_years: tuple[int, int] | None
    spreads: dict[str, Spread]  # of the condition, or else of what stands in for it
    shares: dict[str, float]  # of the area that is good, fair and poor


@dataclass(frozen=True)
class Draft:
    """A scenario drafted for an inventory, and the decisions behind it.

    Attributes
    ----------
    text : str
        The scenario, as commented TOML. Each open question is an `ask` line in it.
    start_year, units
        Those of the scenario. The figures here are always metric.
    decisions : tuple
        Each has a `name`, a `question`, whether it is `settled` and was `answered`, and its
        `candidates`, each an `answer` with its `evidence`. The first candidate is in force.
    headers, first_rows : tuple
        The top of the file, as text.
    surveys : tuple
        The `sections` and `length_km` that the file lists for each `year` of survey.
    understood : object or None
        The network that the scenario reads: `sections`, `length_km`, `area_m2`, `survey_years`,
        `spreads` and `shares`. None while there are questions.
    has_history : bool
        Whether `fit` can fit the curves to this file.
    projects : dict or None
        A `[projects]` table that suits the file. The text has it commented out.
    warnings : tuple of str
        Rows that are skipped, and doubts too small for a question.
    """

    text: str = field(repr=False)
    start_year: int
    units: str = "metric"
    decisions: tuple[Decision, ...] = ()
    headers: tuple[str, ...] = ()
    first_rows: tuple[tuple[str, ...], ...] = field(default=(), repr=False)
    surveys: tuple[Survey, ...] = ()
    understood: Understood | None = None
    has_history: bool = False
    projects: dict[str, Any] | None = None
    warnings: tuple[str, ...] = ()

    @property
    def questions(self) -> tuple[Decision, ...]:
        """The decisions that are not settled."""
        return tuple(decision for decision in self.decisions if not decision.settled)

    def to_dict(self) -> dict[str, Any]:
        """Return the attributes as data for JSON."""
        return asdict(self) | {"questions": [asdict(each) for each in self.questions]}
