"""What one section's schedule does to the projects around it, while all other work stays."""

import numpy as np

from ..._model.arrays import Actions, FloatArray
from ..._model.units import length_text
from ..dp.best_schedules import BestSchedules
from .layout import Layout
from .setups import Setups
from .shares import barrier


class Surroundings:
    def __init__(self, setups: Setups, actions: Actions, section: int) -> None:
        self._setups, self._section = setups, section
        neighbours = setups.neighbours
        chain = neighbours.chain[neighbours.place[section]]
        members = neighbours.section[neighbours.start[chain] : neighbours.start[chain + 1]]
        self._actions = np.zeros_like(actions)
        self._actions[members] = actions[members]
        self._idle = self.layout(np.zeros_like(actions[section]))

    def layout(self, schedule: Actions) -> Layout:
        """Return the projects of the section's chain if it had this schedule."""
        self._actions[self._section] = schedule
        return Layout(self._setups, self._actions)

    def added(self, schedule: Actions) -> tuple[float, FloatArray]:
        """Return the cost and use of the set-ups that a schedule adds, or saves by joining two."""
        layout = self.layout(schedule)
        return layout.cost - self._idle.cost, layout.used - self._idle.used

    def charge(self, schedules: BestSchedules, duals: FloatArray) -> None:
        """Make the section's jobs pay for the set-ups that they add, and shun short projects."""
        problem, charges = self._setups.problem, self._setups.charges(duals, 1.0)
        values = []
        for action in range(1 + len(problem.treatments)):
            layout = self.layout(np.full(problem.years, action, np.uint8))
            charged = layout.charged(charges) + barrier(schedules, duals) * layout.too_short
            values.append(np.bincount(layout.year, charged, problem.years))
        schedules.surcharge = np.zeros((problem.count, problem.years, len(problem.treatments)))
        schedules.surcharge[self._section] = np.column_stack(values[1:]) - values[0][:, None]

    def describe(self, schedule: Actions) -> str:
        """Return sentences on the projects that the section is part of, each after a space."""
        layout = self.layout(schedule)
        sections = np.bincount(layout.job_project)
        projects = [
            f"{layout.ids[at]} ({sections[at]} section{'s' * int(sections[at] > 1)}, "
            f"{length_text(layout.length[at], self._setups.problem.scenario)})"
            for at in layout.job_project[layout.job_section == self._section].tolist()
        ]
        own = f" That is part of {' and '.join(projects)}." if projects else ""
        return f"{own} Other schedules are costed with its neighbours' work as planned."
