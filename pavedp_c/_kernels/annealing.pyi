import numpy as np
from numpy.typing import NDArray

from ._arrays import Bytes, Floats, Ints, Longs

STRIDE: int

class Projects:
    def __init__(
        self,
        plans: Bytes,
        beside: Longs,
        length: Floats,
        least_length: Floats,
        zone: Ints,
        start: Longs,
        row: Ints,
        amount: Floats,
        short_row: int,
    ) -> None: ...

class Annealer:
    most_level: float
    def __init__(
        self,
        start: Longs,
        cost: Floats,
        use: Floats,
        rough_use: NDArray[np.float32],
        room: Floats,
        relief: Floats,
        choice: Longs,
        duals: Floats,
        projects: Projects | None,
        seed: int,
    ) -> None: ...
    @property
    def best_cost(self) -> float: ...
    def best_choice(self) -> Longs: ...
    def sweep(self, softness: Floats, heat: float, dual_step: float, tries: int) -> None: ...
