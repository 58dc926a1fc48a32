from collections.abc import Callable
from enum import IntEnum, auto

import numpy as np
from numpy.typing import NDArray

from ._arrays import Bytes, Floats, Ints, Longs

BLOCK: int
LARGEST_VALUE: float

class Op(IntEnum):
    CONSTANT = auto()
    BY_SECTION = auto()
    BY_YEAR = auto()
    LOOK_UP = auto()
    ADD = auto()
    SUBTRACT = auto()
    MULTIPLY = auto()
    MULTIPLY_ADD = auto()
    DIVIDE = auto()
    POWER = auto()
    MIN = auto()
    MAX = auto()
    ABS = auto()
    SQRT = auto()
    EXP = auto()
    LOG = auto()
    FLOOR = auto()
    LESS = auto()
    AT_MOST = auto()
    NEAR = auto()
    SELECT = auto()
    SPOIL = auto()
    INTERPOLATE = auto()

class Stage(IntEnum):
    CONSTANTS = auto()
    SECTION = auto()
    YEAR = auto()
    START = auto()
    WEAR = auto()
    DERIVE = auto()
    CONDITION_BEFORE = auto()
    CONDITION_AFTER = auto()
    WATCH = auto()
    OUTCOME = auto()
    SUITS = auto()
    WHEN = auto()
    PRICE = auto()
    EFFECT = auto()

class Rule(IntEnum):
    COMMITTED = auto()
    LOCK = auto()
    MIN_INTERVAL = auto()
    FAMILIES = auto()
    MIN_CONDITION = auto()
    MAX_CONDITION = auto()
    WHEN_FALSE = auto()
    MINIMUM = auto()
    NO_VALUE = auto()

class TooManyStates(Exception): ...
class NoValue(Exception): ...

class Program:
    def __init__(
        self,
        code: Ints,
        stage_start: Ints,
        output: Ints,
        output_start: Ints,
        steady: Bytes,
        registers: int,
        variables: int,
        state_size: int,
        arrays: list[Floats],
        table_start: Ints,
        pieces: Floats,
    ) -> None: ...

class Rules:
    def __init__(
        self,
        years: int,
        minimum: float,
        lowest: Floats,
        highest: Floats,
        interval: Ints,
        job_start: Longs | None,
        jobs: Ints | None,
        job_cost: Floats | None,
        years_since_survey: Ints | None,
    ) -> None: ...

class Tracer:
    def __init__(self, program: Program, rules: Rules) -> None: ...
    def trace(
        self,
        sections: Longs,
        actions: Bytes,
        price_weight: Floats,
        cost: Floats,
        price: Floats,
        after: Floats,
        before: Floats | None = None,
        broken: NDArray[np.uint16] | None = None,
    ) -> None: ...

class Graphs:
    keeps: bool
    def __init__(self, sections: Longs, most_rows: int, kept_rows: int = 0) -> None: ...

class Charges:
    surcharge: Floats | None
    def __init__(
        self,
        zone: Ints,
        on_outcome: Floats,
        on_price: Floats,
        price_cap: Floats,
        permitted: Bytes,
        on_job: Floats | None,
    ) -> None: ...

class ShortestPaths:
    nodes_grown: int
    arcs_grown: int
    rows_grown: int
    arcs_priced: int
    def __init__(
        self,
        program: Program,
        rules: Rules,
        reads_work: bool,
        checks: bool,
        tick: Callable[[], object],
    ) -> None: ...
    def list_best(
        self,
        graphs: Graphs,
        charges: Charges,
        places: Longs,
        slack: float,
        most: int,
        value: Floats,
        start: Longs,
        actions: Bytes,
        excess: Floats,
        left_out: Floats | None = None,
    ) -> None: ...

class LabelSearch:
    def __init__(
        self,
        program: Program,
        rules: Rules,
        tick: Callable[[], object],
        block_work: float,
        box_work: float,
        label_work: float,
    ) -> None: ...
    def search(
        self,
        charges: Charges,
        effort: dict[str, float],
        sections: Longs,
        kind_start: Longs,
        size: Floats,
        tolerance: Floats,
        is_known: Bytes,
        actions: Bytes,
        value: Floats,
        floor: Floats,
        listed: Longs,
        slack: float = 0.0,
        excess: Floats | None = None,
        left_out: Floats | None = None,
    ) -> float: ...

QUANTILES: int

class Drawn(IntEnum):
    WEAR_FACTOR = auto()
    SURVEY_ERROR = auto()
    WEAR_OWED = auto()
    IS_REPEAT = auto()

class Replayer:
    def __init__(
        self,
        program: Program,
        rules: Rules,
        key: NDArray[np.uint64],
        network_factor: Floats,
        section_factors: Floats,
        survey_errors: Floats,
        most_factor: float,
    ) -> None: ...
    def replay(
        self, sections: Longs, actions: Bytes, lowest: Floats, totals: Floats, spend: Floats
    ) -> None: ...
