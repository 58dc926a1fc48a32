from ._arrays import Bytes, Floats, Ints, Longs

BLOCK: int

class ConditionModel:
    def trace(
        self, sections: Longs, actions: Bytes, condition: Floats, before: Floats | None = None
    ) -> None: ...

class PsiTable(ConditionModel):
    def __init__(
        self,
        structure: Floats | None,
        cbr: Floats | None,
        load: Floats | None,
        age: Floats | None,
        condition: Floats | None,
        thickness: Floats,
        retained: Floats,
        growth: Floats,
        initial: float,
        ageing: float,
    ) -> None: ...
    def prepare(self, first: int, stop: int) -> None: ...

class CurveTable(ConditionModel):
    def __init__(
        self,
        family: Ints,
        age: Floats,
        first_point: Longs,
        point_age: Floats,
        point_condition: Floats,
        point_slope: Floats,
        next_family: Ints,
        next_age: Floats,
    ) -> None: ...

class GivenTable(ConditionModel):
    def __init__(self, values: Floats, layout: Longs) -> None: ...

class Costing:
    def __init__(
        self,
        area: Floats,
        traffic: Floats,
        price: Floats,
        per_area: Floats,
        per_traffic: Floats,
        closing: Floats,
        price_weight: Floats,
        lowest: Floats,
        highest: Floats,
        minimum: float,
    ) -> None: ...
    def add_up(self, sections: Longs, actions: Bytes, condition: Floats, cost: Floats) -> None: ...

class YearlyDP:
    def __init__(
        self,
        model: ConditionModel,
        costing: Costing,
        weight: Floats,
        least_from: Floats,
        interval: int,
        steady: bool,
        every_count: bool,
    ) -> None: ...
    def solve(
        self, first: int, stop: int, start: Longs, cost: Floats, count: Floats, year_bits: Bytes
    ) -> None: ...

class SpellGraph:
    def __init__(
        self,
        year: Ints,
        treatment: Ints,
        span: Ints,
        state: Floats,
        first_arc: Ints,
        target: Ints,
        forced: Bytes,
    ) -> None: ...

class Tariff:
    def __init__(
        self,
        weight: float,
        zone: Ints,
        on_price: Floats,
        price_cap: Floats,
        on_condition: Floats,
        on_below: Floats,
        threshold: Floats,
    ) -> None: ...

class ScheduleDP:
    def __init__(
        self, model: ConditionModel, costing: Costing, graph: SpellGraph, tariff: Tariff
    ) -> None: ...
    def solve(self, sections: Longs, value: Floats, actions: Bytes) -> None: ...

class NextBest(ScheduleDP):
    def list_within(
        self,
        sections: Longs,
        slack: float,
        most: int,
        start: Longs,
        actions: Bytes,
        excess: Floats,
        unlisted: Floats,
    ) -> None: ...

def add_year_totals(
    costing: Costing,
    sections: Longs,
    actions: Bytes,
    condition: Floats,
    polynomials: Floats,
    poor: float,
    good: float,
    sums: Floats,
) -> None: ...
