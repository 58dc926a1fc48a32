from typing import TypeAlias

from ._arrays import Bytes, Floats, Ints, Longs

_Use: TypeAlias = tuple[Longs, Ints, Floats]

class Entries:
    def __init__(
        self,
        length: Floats,
        zone: Ints,
        start: Longs,
        job_start: Longs,
        jobs: Ints,
        cost: Floats,
        use: _Use,
        least_length: Floats,
        setup_cost: Floats,
        setup_use: _Use,
        row_count: int,
    ) -> None: ...

class Paths:
    def __init__(self, entries: Entries, chain_start: Longs, is_ring: Bytes) -> None: ...
    def tally(
        self,
        chains: Longs,
        store: Ints,
        offset: Longs,
        cost: Floats,
        start: Longs,
        rows: Ints,
        amounts: Floats,
    ) -> None: ...

class BestPath(Paths):
    @property
    def work(self) -> float: ...
    def __init__(
        self,
        entries: Entries,
        chain_start: Longs,
        is_ring: Bytes,
        duals: Floats,
        weight: float,
        charge: Floats,
        label_room: Longs,
    ) -> None: ...
    def solve(self, chains: Longs, paths: Ints, value: Floats, floor: Floats) -> None: ...

class NextPaths(BestPath):
    def list_within(
        self,
        chains: Longs,
        slack: float,
        most: int,
        start: Longs,
        paths: Ints,
        excess: Floats,
        unlisted: Floats,
    ) -> None: ...

class Shares(Paths):
    @property
    def work(self) -> float: ...
    def __init__(
        self,
        entries: Entries,
        chain_start: Longs,
        is_ring: Bytes,
        duals: Floats,
        weight: float,
        charge: Floats,
        shares: Floats,
        section: Longs,
        committed: Bytes,
    ) -> None: ...
    def overcharges(self, chains: Longs, overcharge: Floats) -> None: ...
    def fit(self, chains: Longs, target: Floats, reach: Floats, steps: int) -> None: ...

class Annealer(Paths):
    @property
    def best_cost(self) -> float: ...
    def __init__(
        self,
        entries: Entries,
        chain_start: Longs,
        is_ring: Bytes,
        chain_of: Longs,
        with_job_start: Longs,
        with_job: Longs,
        treatments: int,
        path: Ints,
        cost: float,
        overrun: Floats,
        row_weight: Floats,
        duals: Floats,
        seed: int,
    ) -> None: ...
    def best_path(self) -> Ints: ...
    def guide(self, value: Floats, charge: Floats, barrier: float) -> None: ...
    def cool(
        self, softness: Floats, temperature: Floats, fine: Floats, dual_step: float, work: float
    ) -> None: ...
