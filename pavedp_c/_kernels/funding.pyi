from ._arrays import Floats, Ints, Longs

def incremental_ratios(section: Longs, price: Floats, benefit: Floats, ratio: Floats) -> None: ...
def fund(
    order: Longs,
    section: Longs,
    treatment: Longs,
    draws: Floats,
    worth: Floats,
    zone: Ints,
    column: Ints,
    rate: Floats,
    left: Floats,
    chosen: Longs,
    goal: int,
    enough: float,
) -> None: ...
