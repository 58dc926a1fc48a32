"""The condition models, by the name that a scenario gives."""

from .aashto import Aashto
from .base import AS_FORECAST, Deviation, Model
from .curves import Curves
from .given_tables import GivenTables
from .own_formula import OwnFormula

MODELS: dict[str, type[Model]] = {
    "aashto": Aashto,
    "curves": Curves,
    "formulas": OwnFormula,
    "tables": GivenTables,
}

__all__ = ["AS_FORECAST", "MODELS", "Deviation", "Model"]
