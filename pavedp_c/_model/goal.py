"""What a scenario's `objective` asks for, in one form for the built-in aims and for measures."""

from typing import NamedTuple

from .parts import Aim, Objective


class Goal(NamedTuple):
    name: str  # "life_cycle_cost", "condition", "spend", or a key of [measures]
    is_maximised: bool
    is_measure: bool

    @property
    def is_money(self) -> bool:
        """Whether it is a discounted cost, which counts the price of the work."""
        return not (self.is_measure or self.is_maximised)


def goal_of(objective: Objective) -> Goal:
    if isinstance(objective, Aim):
        return Goal(objective.max or objective.min or "", objective.max is not None, True)
    return Goal(objective, objective == "condition", False)
