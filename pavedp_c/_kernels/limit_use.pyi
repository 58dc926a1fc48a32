from enum import IntEnum

from ._arrays import Bytes, Floats, Ints, Longs

class Measure(IntEnum):
    SPEND = 0
    CONDITION = 1
    BELOW = 2

class UseTable:
    def __init__(
        self,
        area: Floats,
        price: Floats,
        zone: Ints,
        zone_start: Longs,
        zone_rows: Ints,
        measure: Ints,
        first_year: Ints,
        last_year: Ints,
        counted: Bytes,
        threshold: Floats,
        factor: Floats,
    ) -> None: ...
    def tally(
        self,
        sections: Longs,
        actions: Bytes,
        condition: Floats,
        start: Longs,
        rows: Ints,
        amounts: Floats,
    ) -> None: ...

def first_fit(
    old_start: Longs,
    old_rows: Ints,
    old_amounts: Floats,
    new_start: Longs,
    new_rows: Ints,
    new_amounts: Floats,
    order: Longs,
    room: Floats,
    taken: Bytes,
) -> None: ...
