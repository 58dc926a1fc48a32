"""Least life-cycle cost pavement repair plans, with a proven gap."""

from ._api import evaluate, optimize
from ._io.network_file import read_network
from ._io.scenario_file import read_scenario
from ._model.errors import InfeasibleError, InputError, InputWarning, StoppedError
from ._model.network import Network
from ._model.scenario import Scenario
from ._model.tables import ConditionTables
from ._solve.evaluation import Evaluation
from ._solve.plan import Plan
from ._solve.run import Progress

__version__ = "0.1.0"

__all__ = [
    "ConditionTables",
    "Evaluation",
    "InfeasibleError",
    "InputError",
    "InputWarning",
    "Network",
    "Plan",
    "Progress",
    "Scenario",
    "StoppedError",
    "evaluate",
    "optimize",
    "read_network",
    "read_scenario",
]
