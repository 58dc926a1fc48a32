"""Finds sections by their ids, and gives single sections values of their own."""

from collections.abc import Mapping, Sequence
from unicodedata import normalize

import numpy as np

from ..._model.arrays import FloatArray, IntArray
from ..._model.errors import InputError, listed
from ..._model.network import Network
from ..program.expressions import Expression, by_section, by_year, look_up


def find_sections(network: Network, ids: Sequence[str]) -> IntArray:
    """Return the sections with these ids; -1 for an unknown one."""
    wanted = dict.fromkeys(ids, -1)
    for section, name in enumerate(network.id.tolist() if wanted else ()):
        if name in wanted:
            wanted[name] = section
    # Some programs save an accent apart from its letter.
    if lost := [name for name, at in wanted.items() if at < 0 and not name.isascii()]:
        composed = {normalize("NFC", name): at for at, name in enumerate(network.id.tolist())}
        wanted |= {name: composed.get(normalize("NFC", name), -1) for name in lost}
    return np.array([wanted[name] for name in ids], np.int64)


def require_sections(network: Network, ids: Sequence[str | int], subject: str) -> IntArray:
    """Return the sections with these ids, or raise an InputError about `subject`."""
    sections = find_sections(network, list(map(str, ids)))
    if unknown := [f'"{name}"' for name, at in zip(ids, sections, strict=True) if at < 0]:
        raise InputError(
            f"{subject} names sections that are not in the network: {listed(unknown)}. "
            "Write each id as the network has it, in quotes."
        )
    return sections


def by_section_and_year(
    count: int, usual: FloatArray, special: Mapping[int, FloatArray]
) -> Expression:
    """Return a value that is `usual` in each year, but for some sections that have their own."""
    rows, row_of = np.unique([usual, *special.values()], axis=0, return_inverse=True)
    first = np.full(count, row_of.flat[0])
    first[list(special)] = row_of.flat[1:]
    return look_up(rows.ravel(), by_section(first * len(usual)) + by_year(np.arange(len(usual))))
