"""Weighs the candidates for one decision: the evidence settles it, or it becomes a question.

Each sign for or against a candidate has points. A header alone earns few enough that the values
can overturn it.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Generic, TypeVar

from ..._model.errors import InputError, listed, suggestion
from ..tables.words import header_key, quoted
from .lines import Line
from .results import Candidate, Decision

ENOUGH = 3  # points, for a candidate to be taken without asking
LEAD = 2  # points, over every rival that would give another result
_MOST_SHOWN = 8

# In the order of asking: the key of `[columns]` that stands for each decision, and its question.
DECISIONS = {
    "item": ("condition", "Which item rates the pavement?"),
    "length": ("length", "What gives each section's length?"),
    "unit": ("length", "In what unit is that?"),
    "condition": ("condition", "Which column gives the condition?"),
    "survey_date": ("survey_year", "Which column dates the survey?"),
    "rows": ("id", "What is a row?"),
    "id": ("id", "Which columns tell one section from another?"),
    "direction": ("condition", "Which end of the scale is the best road?"),
    "words": ("condition", "Where do these words lie out of 100? Poor is below 40, good from 70."),
    "width": ("width", "What gives the width?"),
    "surface": ("family", "Which column gives the type of surface?"),
    "name": ("name", "Which column names the street?"),
}
# Another answer to these changes more than one line, so only the first can be given by hand.
_REDRAFTED = ("survey_date", "surface")

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Option(Generic[T]):
    """A candidate, with what follows from it."""

    answer: str
    value: T
    signs: dict[str, int]  # points, by their reason
    lines: Sequence[Line] = ()  # ways to say it in the scenario by hand
    is_fallback: bool = False  # serves for want of better, and so is nobody's rival

    @property
    def points(self) -> int:
        return sum(self.signs.values())

    @property
    def candidate(self) -> Candidate:
        reasons = sorted(self.signs, key=lambda reason: -abs(self.signs[reason]))
        return Candidate(self.answer, "; ".join(reasons))


def signs(*found: tuple[object, int, str]) -> dict[str, int]:
    """Return the points of each (test, points, reason) whose test holds."""
    return {reason: points for holds, points, reason in found if holds}


@dataclass
class Interview:
    """The user's answers, and the decisions taken so far."""

    answers: Mapping[str, str]
    decisions: dict[str, Decision] = field(default_factory=dict)
    offered: dict[str, list[Line]] = field(default_factory=dict)  # by decision
    doubts: list[str] = field(default_factory=list)  # too small for a question

    def __post_init__(self) -> None:
        for name in self.answers:
            if name not in DECISIONS:
                raise InputError(f"{quoted(name)} is no decision. Use {', '.join(DECISIONS)}.")

    def decide(
        self,
        name: str,
        options: Sequence[Option[T]],
        *,
        alike: Callable[[T, T], bool] = lambda first, second: False,
        other: Callable[[str], Option[T]] | None = None,
        about: str = "",
    ) -> T:
        """Return the value of the answer, or else of the best option, which may be in question.

        `alike` says whether two values give much the same result, `other` makes an option of an
        answer that was not offered, and `about` follows the question.
        """
        ranked = sorted(options, key=lambda option: -option.points)
        is_answered = name in self.answers
        best = self._answered(name, ranked, other) if is_answered else ranked[0]
        rest = [option for option in ranked if option is not best][: _MOST_SHOWN - 1]
        is_clear = best.points >= ENOUGH and not any(
            best.points - rival.points < LEAD
            and not rival.is_fallback
            and not alike(best.value, rival.value)
            for rival in rest
        )
        self.decisions[name] = Decision(
            name=name,
            question=f"{DECISIONS[name][1]} {about}".strip(),
            candidates=tuple(each.candidate for each in (best, *rest)),
            settled=is_answered or is_clear,
            answered=is_answered,
        )
        by_hand = [best] if name in _REDRAFTED else [best, *rest]
        self.offered[name] = [line for each in by_hand for line in each.lines]
        return best.value

    def is_open(self, name: str) -> bool:
        return name in self.decisions and not self.decisions[name].settled

    def reopen(self, name: str, doubt: str) -> None:
        """Make a question of a decision that a later finding casts in doubt."""
        decision = self.decisions[name]
        if not decision.answered:
            question = f"{decision.question} {doubt}"
            self.decisions[name] = replace(decision, question=question, settled=False)

    def _answered(
        self, name: str, options: list[Option[T]], other: Callable[[str], Option[T]] | None
    ) -> Option[T]:
        answer, offered = self.answers[name], [option.answer for option in options]
        for spelt in (str, header_key):
            for option in options:
                if spelt(option.answer) == spelt(answer):
                    return option
        try:
            if other:
                return other(answer)
            cause = suggestion(answer, offered)
        except InputError as error:
            cause = str(error)
        raise InputError(
            f"{quoted(answer)} does not answer {name}. {cause}".strip()
            + f"\nThe candidates are {listed([*map(quoted, offered)], _MOST_SHOWN)}."
        )
