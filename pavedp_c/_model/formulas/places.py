"""Where a scenario holds formulas, and which of the changing names each may read."""

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from ..parts import PRICE_KEYS, Document, Formula


class Reads(Enum):
    """How much a formula may read. Each adds to the one before."""

    AS_LISTED = auto()  # the section's own values, with the family that it starts in
    FIXED = auto()  # the same, and the family only if no treatment changes it
    YEAR = auto()
    VARIABLES = auto()
    CONDITION = auto()
    WORK = auto()


class Place(NamedTuple):
    """One formula of a scenario."""

    key: str  # as a user would name it
    formula: Formula
    reads: Reads


def formulas_of(document: Document) -> Iterator[tuple[str, Formula]]:
    """Yield the key and the formula, text or number, of every place that takes one."""
    for name, formula in document.definitions.items():
        yield f"definitions.{name}", formula
    for place in places_of(document):
        yield place.key, place.formula


def places_of(document: Document) -> Iterator[Place]:
    """Yield every formula but the definitions, which count where they are used."""
    for key, value, reads in _candidates(document):
        if isinstance(value, str | float):
            yield Place(key, value, reads)


def _candidates(document: Document) -> Iterator[tuple[str, object, Reads]]:
    yield "weight", document.weight, Reads.YEAR
    for name, variable in document.variables.items():
        yield f"variables.{name}.start", variable.start, Reads.AS_LISTED
        yield f"variables.{name}.next", variable.next, Reads.CONDITION
    yield "condition.formula", document.condition.formula, Reads.VARIABLES
    yield "condition.pace", document.condition.pace, Reads.FIXED
    for key in document.costs.__struct_fields__:
        yield f"costs.{key}", getattr(document.costs, key), Reads.WORK
    for treatment in document.treatment:
        place = f'treatment "{treatment.name}"'
        for key in ("when", *PRICE_KEYS, "reset_to"):
            yield f"{place}, {key}", getattr(treatment, key), Reads.CONDITION
        for name, formula in treatment.sets.items():
            yield f"{place}, sets.{name}", formula, Reads.CONDITION
    for name, measure in document.measures.items():
        yield f"measures.{name}.sum", measure.sum, Reads.WORK
        yield f"measures.{name}.mean", measure.mean, Reads.WORK
        yield f"measures.{name}.weight", measure.weight, Reads.YEAR
