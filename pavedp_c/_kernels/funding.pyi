from ._arrays import Bytes, Floats, Ints, Longs

def incremental_ratios(section: Longs, price: Floats, benefit: Floats, ratio: Floats) -> None: ...
def fund(
    order: Longs,
    section: Longs,
    treatment: Longs,
    price: Floats,
    worth: Floats,
    zone: Ints,
    covers: Bytes,
    counted: Bytes,
    left: Floats,
    chosen: Longs,
    progress: Floats | None,
    needed: float,
) -> None: ...
