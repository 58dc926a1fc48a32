"""The jobs of an adopted programme, matched to today's network and treatments."""

from typing import NamedTuple

import numpy as np

from ..._model.arrays import Actions, BoolArray, IntArray
from ..._model.errors import listed, spelled_as_known
from ..._model.network import Network
from ..._model.parts import AdoptedJob
from ..._model.scenario import Scenario
from ..._model.warn import warn
from .section_ids import find_sections


class Adopted(NamedTuple):
    """Those of the programme's years. Each array has an element for each job that can be kept."""

    jobs: list[AdoptedJob]  # also those whose section or treatment is gone
    section: IntArray
    year: IntArray  # counted from 0
    treatment: IntArray

    def kept_by(self, actions: Actions) -> BoolArray:
        kept: BoolArray = actions[self.section, self.year] == self.treatment + 1
        return kept


def adopted_jobs(network: Network, scenario: Scenario) -> Adopted | None:
    """Return None if the scenario has no adopted programme. Warn of jobs that cannot be kept."""
    if scenario.adopted is None:
        return None
    first, last = scenario.start_year, scenario.start_year + scenario.programme_years - 1
    given = [job for job in scenario.adopted if first <= job.year <= last]
    if scenario.adopted and not given:
        warn(
            f"No adopted job falls in the programme's years, {first} to {last}, so there is none "
            "to keep. Check start_year, and the years of the adopted jobs."
        )
    index = {treatment.name: k for k, treatment in enumerate(scenario.treatment)}
    spelled = {name: spelled_as_known(name, index) for name in {job.treatment for job in given}}
    sections = find_sections(network, [str(job.section) for job in given]).tolist()
    section_of = {
        AdoptedJob(network.id[at] if at >= 0 else str(x.section), x.year, spelled[x.treatment]): at
        for x, at in zip(given, sections, strict=True)
    }
    jobs, section = list(section_of), np.array([*section_of.values()], np.int64)
    treatment = np.array([index.get(job.treatment, -1) for job in jobs], np.int64)
    for key, found, home in (("section", section, "network"), ("treatment", treatment, "scenario")):
        if gone := [f'"{getattr(jobs[at], key)}"' for at in np.flatnonzero(found < 0).tolist()]:
            count = "1 adopted job names" if len(gone) == 1 else f"{len(gone):,} adopted jobs name"
            warn(
                f"{count} a {key} that is not in the {home}, and cannot be kept: "
                f"{listed(list(dict.fromkeys(gone)))}. If it was renamed, rename it there too."
            )
    year = np.array([job.year - first for job in jobs], np.int64)
    exists = (section >= 0) & (treatment >= 0)
    return Adopted(jobs, section[exists], year[exists], treatment[exists])
