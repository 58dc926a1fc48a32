"""The search for a plan whose projects pay set-up costs and have least lengths."""

from ..._model.arrays import AnyArray, FloatArray
from ..._model.errors import InfeasibleError, listed
from ..columns.duals import WarmStart
from ..columns.search import SearchResult
from ..columns.subproblem import Subproblem
from ..dp.best_schedules import BestSchedules
from ..run import OutOfTime, Run
from .chain_options import NoPath
from .chain_search import ChainSearch
from .setups import Setups


class TooShort(InfeasibleError):
    """Some work must be done, but cannot be part of a project that is long enough."""


def search_projects(
    sections: Subproblem,
    schedules: BestSchedules,
    gap: float,
    run: Run,
    *,
    overrun_weight: FloatArray | None = None,
    polish: bool = False,
    known: AnyArray | None = None,
    guess: WarmStart | None = None,
    relax: bool = False,
) -> SearchResult:
    """Do what `search` does, with the set-up costs and least lengths.

    `sections` is `schedules`, or wraps it and adds groups of its own at the end.
    """
    setups = Setups(schedules.problem, schedules.limits)
    rounds = ChainSearch(sections, setups, gap, run, overrun_weight, polish, guess)
    try:
        rounds.solve(schedules, known, relax)
    except NoPath as stuck:
        if stuck.is_proven:
            raise _too_short(setups, stuck) from None
    except (OutOfTime, KeyboardInterrupt) as stop:
        run.note_stop(stop)
    best = rounds.best
    best.bound = min(best.bound, best.cost)
    return best


def _too_short(setups: Setups, stuck: NoPath) -> TooShort:
    ids = setups.problem.network.id[setups.neighbours.section[stuck.places]].tolist()
    return TooShort(
        f"No plan can give the work that is needed on {listed(ids)} in projects of the least "
        "length. Lower min_length_km, commit that work, or ease what calls for it.",
        ["min_length_km"],
        ids,
    )
