"""Least life-cycle cost pavement repair plans, with a proven gap."""

from . import reference
from ._api import baseline, budget_curve, choose, evaluate, explain, needs, optimize
from ._call import Call
from ._draft_api import draft
from ._io.network_file import read_network
from ._io.scenario_file import read_scenario
from ._io.starter.results import Draft
from ._model.errors import InfeasibleError, InputError, InputWarning, StoppedError
from ._model.network import Network
from ._model.scenario import Scenario
from ._model.tables import ConditionTables
from ._outputs import write_outputs
from ._solve.analysis.explanation import Explanation
from ._solve.analysis.funding_study import Study
from ._solve.analysis.least_budget import Needs
from ._solve.choose import Choice
from ._solve.results.evaluation import Evaluation
from ._solve.results.proven_plan import Plan
from ._solve.run import Progress
from ._study_api import study, write_study
from ._sweep import sweep
from ._version import __version__ as __version__
from ._wear.fit.fitted import Fit
from ._wear.stress.spread import Stress
from ._wear_api import fit, stress

__all__ = [
    "Call",
    "Choice",
    "ConditionTables",
    "Draft",
    "Evaluation",
    "Explanation",
    "Fit",
    "InfeasibleError",
    "InputError",
    "InputWarning",
    "Needs",
    "Network",
    "Plan",
    "Progress",
    "Scenario",
    "StoppedError",
    "Stress",
    "Study",
    "baseline",
    "budget_curve",
    "choose",
    "draft",
    "evaluate",
    "explain",
    "fit",
    "needs",
    "optimize",
    "read_network",
    "read_scenario",
    "reference",
    "stress",
    "study",
    "sweep",
    "write_outputs",
    "write_study",
]
