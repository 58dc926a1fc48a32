"""Which sections are neighbours, and the chains and rings that they form."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from ..._model.arrays import AnyArray, BoolArray, FloatArray, IntArray
from ..._model.columns import Column
from ..._model.network import Network
from ..._model.projects import Projects
from ..._model.warn import warn
from ..lazy import lazy
from ..options import owners
from .line_ends import meeting_ends

CHAINAGE_DECIMALS = 3
# A network of this many sections with no neighbours at all has probably named the wrong columns.
SUSPECT_FROM = 20


@dataclass(frozen=True, eq=False)
class Neighbours:
    """The chains, laid end to end by route. A place is a section's position among them."""

    section: IntArray  # by place
    start: IntArray  # each chain's first place, and the end
    is_ring: BoolArray  # by chain: its last place is next to its first
    route: AnyArray  # by place
    ends: AnyArray  # places x 2: chainages or names, in the chain's direction

    @lazy
    def chain(self) -> IntArray:
        """Each place's chain."""
        return owners(self.start)

    @lazy
    def place(self) -> IntArray:
        """Each section's place."""
        return np.argsort(self.section)

    @lazy
    def before(self) -> IntArray:
        """The place before each in its chain, or -1."""
        before = np.arange(len(self.section)) - 1
        before[self.start[:-1]] = np.where(self.is_ring, self.start[1:] - 1, -1)
        return before

    @lazy
    def after(self) -> IntArray:
        """The place after each in its chain, or -1."""
        after = np.arange(len(self.section)) + 1
        after[self.start[1:] - 1] = np.where(self.is_ring, self.start[:-1], -1)
        return after

    def by_chain(self, values: FloatArray) -> FloatArray:
        """Return the sums of values that are given by place."""
        return np.add.reduceat(values, self.start[:-1])


# A study makes many problems of one network.
_FOUND: WeakKeyDictionary[Network, tuple[Projects, Neighbours]] = WeakKeyDictionary()


def find_neighbours(network: Network, projects: Projects) -> Neighbours:
    found = _FOUND.get(network)
    if found is None or found[0] != projects:
        found = _FOUND[network] = projects, _neighbours(network, projects)
    return found[1]


def _neighbours(network: Network, projects: Projects) -> Neighbours:
    """A section's two ends are numbered 2 * section and 2 * section + 1."""
    route, route_names = np.zeros(len(network), np.int64), np.full(len(network), "", object)
    if projects.route is not None:
        (route,), (route_names,) = _names(network, {"route": projects.route})
    if projects.geometry:
        ends = np.column_stack([network.id, network.id]).astype(object)
        partner = meeting_ends(network, np.repeat(route, 2))
    else:
        codes, ends = _ends(network, projects)
        partner = _partners(np.repeat(route, 2), codes.ravel())
    if len(network) >= SUSPECT_FROM and (partner < 0).all():
        warn(
            "[projects]: no two sections are neighbours, so every job is a project of its own. "
            "Neighbours have the same route, and share an end that no third section has."
        )
    along = np.arange(len(network)) if ends.dtype == object else ends[:, 0]
    entered, start, is_ring = _chains(partner, np.lexsort((along, route)))
    section = entered // 2
    ends = np.column_stack([ends.ravel()[entered], ends.ravel()[entered ^ 1]])
    return Neighbours(section, start, is_ring, route_names[section], ends)


def _names(network: Network, columns: dict[str, str]) -> tuple[IntArray, AnyArray]:
    """Return, for each column, codes that ignore case and spacing (-1 for a blank), and texts."""
    read = [
        network._source.texts(Column(column=column), f"projects.{key}")
        for key, column in columns.items()
    ]
    keys = [[" ".join(text.casefold().split()) for text in texts] for texts, _ in read]
    code_of = {key: code for code, key in enumerate(sorted(set().union(*keys)))} | {"": -1}
    codes = [
        np.array([code_of[key] for key in own], np.int64)[at]
        for own, (_, at) in zip(keys, read, strict=True)
    ]
    return np.array(codes), np.array([np.array(texts, object)[at] for texts, at in read])


def _ends(network: Network, projects: Projects) -> tuple[IntArray, AnyArray]:
    """Return sections x 2: a code for each end (-1 for a blank), and the end as it is shown."""
    assert projects.start is not None and projects.end is not None
    if not projects.chainage:
        codes, names = _names(network, {"from": projects.start, "to": projects.end})
        # A blank end is shown as the section's id, so that its project can still be found.
        return codes.T, np.where(codes < 0, network.id.astype(object), names).T
    ends = np.column_stack(network._source.chainages(projects.start, projects.end, "projects"))
    ends = ends.round(CHAINAGE_DECIMALS) + 0.0
    backwards = ends[:, 0] > ends[:, 1]
    ends[backwards] = ends[backwards, ::-1]
    codes = np.unique(ends, return_inverse=True)[1].reshape(ends.shape)
    return np.where(np.isnan(ends), -1, codes), ends


def _partners(route: IntArray, code: IntArray) -> IntArray:
    """Return the one other section's end that each end meets, or -1."""
    named = np.flatnonzero((route >= 0) & (code >= 0))
    key = route[named] * (code.max() + 1) + code[named]
    order = np.argsort(key, kind="stable")
    first = np.flatnonzero(np.diff(key[order], prepend=-1, append=-1))
    pairs = first[:-1][np.diff(first) == 2]
    one, other = named[order[pairs]], named[order[pairs + 1]]
    apart = one // 2 != other // 2
    partner = np.full(len(code), -1)
    partner[one[apart]], partner[other[apart]] = other[apart], one[apart]
    return partner


def _chains(partner: IntArray, order: IntArray) -> tuple[IntArray, IntArray, BoolArray]:
    """Return the end by which each place is entered, where chains start, and which are rings.

    Chains come in the `order` of their first section in it, and run in that section's direction.
    """
    meets: list[int] = partner.tolist()
    seen = bytearray(len(order))
    entered: list[int] = []
    start, is_ring = [0], []
    for section in order.tolist():
        if seen[section]:
            continue
        end = 2 * section
        while meets[end] >= 0:
            end = meets[end] ^ 1
            if end == 2 * section:
                break
        is_ring.append(meets[end] >= 0)
        while end >= 0 and not seen[end // 2]:
            seen[end // 2] = True
            entered.append(end)
            end = meets[end ^ 1]
        start.append(len(entered))
    return np.array(entered, np.int64), np.array(start, np.int64), np.array(is_ring, bool)
