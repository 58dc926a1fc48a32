"""Where to cut long chains, so that the search has pieces small enough to fill the limits."""

import numpy as np

from ..._model.arrays import AnyArray, BoolArray
from ..tuning import chain_search as tuning
from .catalogue import Catalogue


def piece_size(catalogue: Catalogue) -> float:
    sections = catalogue.sections
    return float(sections.size.sum()) / (tuning.PIECES_A_ROW * max(len(sections.capacity), 1))


def has_long_chains(catalogue: Catalogue) -> bool:
    """Whether some chain is too large a part of the network to be chosen as one."""
    size = np.add.reduceat(catalogue.sections.size[catalogue.group], catalogue.chain_start[:-1])
    large = size > tuning.LONG_CHAIN * piece_size(catalogue)
    return bool((large & (np.diff(catalogue.chain_start) > tuning.SHORT_CHAIN)).any())


def even_cuts(catalogue: Catalogue) -> BoolArray:
    """Return the places at which a piece begins, for pieces of equal counts."""
    places = np.arange(len(catalogue.group))
    first = np.repeat(catalogue.chain_start[:-1], np.diff(catalogue.chain_start))
    setups = catalogue.setups
    long_enough = int(
        tuning.LEAST_LENGTHS_A_PIECE * setups.least_length.max() / setups.length.mean()
    )
    step = max(len(places) // tuning.EVEN_PIECES, tuning.PLACES_AN_EVEN_PIECE, long_enough)
    cuts: BoolArray = ((places - first) % step == 0) & (places > first)
    return cuts


def choose_cuts(catalogue: Catalogue, plans: list[AnyArray], seed: int) -> BoolArray:
    """Return the places at which a piece begins.

    The first of `plans` loses nothing by the cuts, since none of its projects is cut. Where that
    leaves a choice, the same holds for the others.
    """
    setups, start = catalogue.setups, catalogue.chain_start
    shared = np.append(
        False, (setups.price + setups.least_length)[: len(setups.problem.treatments)]
    )
    joined = np.zeros((len(plans), len(catalogue.group)), bool)
    for crossing, each in zip(joined, plans, strict=True):
        actions = each[setups.neighbours.section]
        same = (actions[1:] == actions[:-1]) & (shared[actions[1:]] > 0)
        crossing[1 : len(actions)] = same.any(axis=1)
    random = np.random.default_rng(seed)
    size = catalogue.sections.size[catalogue.group]
    # One cut in each stretch of the network that has the size of a piece.
    reached = np.cumsum(size) - size
    chain = np.repeat(np.arange(len(start) - 1), np.diff(start))
    wanted = max(piece_size(catalogue), tuning.PLACES_A_PIECE * (1 + seed % 3) * size.mean())
    stretch = (reached / wanted + random.random()).astype(np.int64)
    is_large = np.add.reduceat(size, start[:-1])[chain] > wanted
    open_ = np.flatnonzero(~joined[0] & is_large)
    rank = joined[1:, open_].sum(axis=0) + random.random(len(open_))
    open_ = open_[np.lexsort((rank, stretch[open_]))]
    cuts = np.zeros(len(size), bool)
    cuts[open_[np.diff(stretch[open_], prepend=-1) > 0]] = True
    return cuts
