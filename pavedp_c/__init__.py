"""Least life-cycle cost pavement repair plans, with a proven gap."""

from ._model.errors import InfeasibleError, InputError, InputWarning, StoppedError
from ._model.network import Network
from ._model.scenario import Scenario
from ._model.tables import ConditionTables

__version__ = "0.1.0"

__all__ = [
    "ConditionTables",
    "InfeasibleError",
    "InputError",
    "InputWarning",
    "Network",
    "Scenario",
    "StoppedError",
]
