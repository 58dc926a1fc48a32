"""Picks the sections whose condition is drawn."""

from collections.abc import Sequence

import numpy as np

from .._model.errors import InputError, suggestion
from .._model.network import Network
from .._solve.results.evaluation import Evaluation
from .units import area_m2

_ALL_UP_TO = 6
_EXAMPLES = 4
_MOST_SUGGESTED = 5000  # comparing more ids than this is slow


def find_section(network: Network, section: str) -> int:
    found = np.flatnonzero(network.id == str(section))
    if not len(found):
        hint = suggestion(
            str(section), network.id.tolist() if len(network) <= _MOST_SUGGESTED else ()
        )
        raise InputError(
            f'There is no section "{section}" in {network._source.name}. '
            f"{hint or 'Write the id as the network has it.'}"
        )
    return int(found[0])


def chosen_sections(result: Evaluation, wanted: Sequence[str]) -> list[int]:
    """Return those wanted; otherwise all of a small network, or the largest with each treatment."""
    if wanted:
        return [find_section(result.network, section) for section in dict.fromkeys(wanted)]
    if len(result.network) <= _ALL_UP_TO:
        return list(range(len(result.network)))
    area, actions = area_m2(result.network), result._actions
    chosen: list[int] = []
    kinds = range(min(len(result.scenario.treatment), _EXAMPLES))
    members = [(actions == k + 1).any(axis=1) for k in kinds]
    for has_it in [*members, *[actions.any(axis=1)] * _EXAMPLES, np.ones(len(area), bool)]:
        candidates = area * has_it
        candidates[chosen] = 0
        if candidates.any() and len(chosen) < _EXAMPLES:
            chosen.append(int(candidates.argmax()))
    return chosen
