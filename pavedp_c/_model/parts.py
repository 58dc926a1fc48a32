"""The tables of a scenario: money, condition, costs, treatments, limits and decided work."""

# msgspec copies a mutable default for each instance.
# ruff: noqa: RUF012

from typing import Annotated, Literal, TypeAlias

from msgspec import Meta

from .columns import Cell, Column, Columns, Input
from .projects import Projects
from .settings import Amount, Name, Settings
from .uncertainty import Uncertainty

FORMAT = 1
MAX_YEARS = 100
MAX_TREATMENTS = 100
MAX_COEFFICIENTS = 8
MAX_VARIABLES = 100
MAX_MEASURES = 100
MAX_NAMES = 1000  # of attributes, of definitions and of tables
MAX_TABLE_POINTS = 1000
MAX_FUNDS = 4  # each doubles the rows of the budget

# Conditions are compared, and budgets kept, to this much.
TOLERANCE = 1e-9

M2_PER_YD2 = 0.83612736

Polynomial: TypeAlias = Annotated[tuple[float, ...], Meta(max_length=MAX_COEFFICIENTS)]
Bound: TypeAlias = float | tuple[float, ...] | Literal["today"] | None
Formula: TypeAlias = float | str
Price: TypeAlias = Amount | str | Column
Where: TypeAlias = dict[str, Cell | tuple[Cell, ...]]
Points: TypeAlias = Annotated[tuple[tuple[float, float], ...], Meta(max_length=MAX_TABLE_POINTS)]

# What a limit can be on, besides the scenario's own measures.
BUILT_IN_MEASURES = ("spend", "mean_condition", "share_below")
# A summed limit can also be on this, unless a measure has taken the name.
LIFE_CYCLE_COST = "life_cycle_cost"
# What the funding of a plan calls the money of `[budget]`.
OWN_MONEY = "budget"
# In a measure, what the year's job costs, unless the scenario has a value of that name.
PRICE = "price"
# The keys of a treatment that make up its price.
PRICE_KEYS = ("cost_per_m2", "cost_per_yd2", "cost")


class Aim(Settings, frozen=True):
    """A measure whose sum over the years is to be least or greatest."""

    min: Name | None = None
    max: Name | None = None


Objective: TypeAlias = Literal["life_cycle_cost", "condition", "spend"] | Aim


class Budget(Settings, frozen=True):
    """Undiscounted money for treatments."""

    total: Amount | None = None
    exact: bool = False
    yearly: Amount | tuple[Amount, ...] | None = None
    carry_over: bool = False


class Fund(Settings, frozen=True):
    """Money beside the budget, which can pay for only some jobs, or a share of each."""

    name: Name
    yearly: Amount | tuple[Amount, ...]
    share: float = 1.0
    where: Where = {}
    treatments: Annotated[tuple[str, ...], Meta(min_length=1)] | None = None


class Condition(Settings, frozen=True):
    """The condition model. `good` and `poor` only set the bands that results are shown in."""

    model: Literal["aashto", "curves", "formulas", "tables"] = "aashto"
    minimum: float | None = None
    initial: Annotated[float, Meta(gt=0)] = 4.5
    ageing_per_year: Amount = 0.0
    curves: dict[str, tuple[tuple[Amount, float], ...]] = {}
    good: float | None = None
    poor: float | None = None
    pace: Amount | str = 1.0
    formula: Formula | None = None
    scale: tuple[float, float] | None = None  # worst, best


class Costs(Settings, frozen=True):
    """Each is a formula, or a polynomial in the condition with its constant term first."""

    maintenance_per_m2: Polynomial | Formula = ()
    user_per_vehicle_km: Polynomial | Formula = ()
    salvage_per_m2: Polynomial | Formula = ()


class Variable(Settings, frozen=True):
    """A number of each section that changes from year to year. Without `next` it stays."""

    start: Formula | Column
    next: Formula | None = None


class Measure(Settings, frozen=True):
    """A yearly figure of the network: a sum over sections, or a mean (by area, or by `weight`)."""

    sum: Formula | None = None
    mean: Formula | None = None
    weight: Amount | str | None = None


class Treatment(Settings, frozen=True):
    """One kind of work: its price, its effect and when it is allowed."""

    name: Name
    cost_per_m2: Price | None = None
    thickness_cm: Annotated[float, Meta(ge=0, le=1000)] | None = None
    retained: Annotated[float, Meta(ge=0, le=1)] | None = None
    reset_to: Formula | None = None
    extends_years: Annotated[int, Meta(ge=0, le=1000)] | None = None
    becomes: str | None = None
    min_condition: float | None = None
    max_condition: float | None = None
    min_interval: Annotated[int, Meta(ge=1, le=10_000)] = 1
    families: Annotated[tuple[str, ...], Meta(min_length=1)] | None = None
    setup_cost: Amount = 0.0
    min_length_km: Amount = 0.0
    cost: Price | None = None  # of one job, on top of cost_per_m2
    when: Formula | None = None
    sets: dict[str, Formula] = {}
    cost_per_yd2: Price | None = None  # in place of cost_per_m2


class Limit(Settings, frozen=True):
    """A bound on the network or a part of it: in each of its years, or on their sum."""

    on: str  # one of BUILT_IN_MEASURES, LIFE_CYCLE_COST, or a key of [measures]
    name: Name | None = None
    below: float | None = None
    min: Bound = None
    max: Bound = None
    years: tuple[int, int] | None = None
    where: Where = {}
    treatments: Annotated[tuple[str, ...], Meta(min_length=1)] | None = None
    summed: bool = False


class Commitment(Settings, frozen=True):
    """Work that is already decided."""

    section: str | int
    year: int
    treatment: str
    cost: Amount | None = None  # in the money of its year, in place of the treatment's price
    lock: bool = False  # no other work on the section before it


class Bar(Settings, frozen=True):
    """Work that a section may not have. Without `year` or `treatment`, that is any."""

    section: str | int
    year: int | None = None
    treatment: str | None = None


class AdoptedJob(Settings, frozen=True, gc=False):
    """A job of an earlier programme, which the plan keeps if that costs little."""

    section: str | int
    year: int
    treatment: str


class Document(Settings, frozen=True):
    """A whole scenario, key for key as in its file."""

    years: Annotated[int, Meta(ge=1, le=MAX_YEARS)]
    format: int = FORMAT
    name: str = ""
    start_year: Annotated[int, Meta(ge=0, le=9999)] = 1
    discount_rate: float = 0.0
    traffic_growth: float = 0.0
    inflation: float = 0.0
    currency: str = ""
    objective: Objective = "life_cycle_cost"
    weight: Amount | str = "area"
    on_bad_row: Literal["error", "skip"] = "error"
    input: Input = Input()
    columns: Columns = Columns()
    attributes: Annotated[dict[str, str | Column], Meta(max_length=MAX_NAMES)] = {}
    definitions: Annotated[dict[str, Formula], Meta(max_length=MAX_NAMES)] = {}
    tables: Annotated[dict[str, Points], Meta(max_length=MAX_NAMES)] = {}
    variables: Annotated[dict[str, Variable], Meta(max_length=MAX_VARIABLES)] = {}
    measures: Annotated[dict[str, Measure], Meta(max_length=MAX_MEASURES)] = {}
    budget: Budget = Budget()
    condition: Condition = Condition()
    costs: Costs = Costs()
    treatment: Annotated[tuple[Treatment, ...], Meta(max_length=MAX_TREATMENTS)] = ()
    limit: tuple[Limit, ...] = ()
    committed: tuple[Commitment, ...] = ()
    projects: Projects | None = None
    uncertainty: Uncertainty | None = None
    programme_years: Annotated[int, Meta(ge=1)] | None = None
    units: Literal["metric", "us"] = "metric"
    fund: tuple[Fund, ...] = ()
    barred: tuple[Bar, ...] = ()
    adopted: tuple[AdoptedJob, ...] | None = None
    adopted_within: float = 0.001
    # read_scenario moves the rows of these files into `committed` and `adopted`.
    committed_file: str | None = None
    adopted_file: str | None = None
