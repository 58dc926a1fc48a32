"""Sections by their street and its ends, where the network has them."""

import numpy as np

from .._model.arrays import IntArray
from .._model.network import Network
from .listing import Entry


def street_columns(network: Network, sections: IntArray) -> dict[str, list[str]]:
    """Return Street, From and To, or those of them that say more than the id."""
    columns = {}
    if network.name is not None and (network.name[sections] != network.id[sections]).any():
        columns["Street"] = network.name[sections].tolist()
    if network.ends is not None:
        columns["From"], columns["To"] = network.ends[sections].T.tolist()
    return columns


def section_columns(network: Network, sections: IntArray) -> dict[str, list[Entry]]:
    named = {"Section": network.id[sections].tolist()} | street_columns(network, sections)
    return {header: [*cells] for header, cells in named.items()}


def locations(network: Network, sections: IntArray) -> list[str]:
    """Return "Elm Street, Oak Road to Mill Lane" for each; an empty list if nothing is named."""
    columns = street_columns(network, sections)
    blank = [""] * len(sections) * bool(columns)
    parts = zip(*(columns.get(header, blank) for header in ("Street", "From", "To")), strict=True)
    return [
        ", ".join(filter(None, (street, " to ".join(filter(None, ends)))))
        for street, *ends in parts
    ]


def section_label(network: Network, section: int) -> str:
    """Return "723 (Elm Street, Oak Road to Mill Lane)", or the id alone."""
    where = locations(network, np.array([section]))
    return str(network.id[section]) + "".join(f" ({each})" for each in where if each)
