from ._arrays import Bytes, Floats, Ints, Longs

class UseTable:
    def __init__(
        self,
        zone: Ints,
        zone_start: Longs,
        zone_rows: Ints,
        portion: Floats,
        quantity: Ints,
        counts_price: Bytes,
        first_year: Ints,
        last_year: Ints,
        factor: Floats,
        price_factor: Floats,
    ) -> None: ...
    def tally(
        self,
        sections: Longs,
        actions: Bytes,
        price: Floats,
        after: Floats,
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
