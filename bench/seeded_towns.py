"""Seeded towns with default options, against HiGHS on an independent integer programme.

Run alone, it takes a subset and can keep the peer's results for another time. It uses only the
public interface, so a copy of this folder outside the checkout measures an installed release.
"""

import argparse
import json
import math
import time
from collections.abc import Iterable
from pathlib import Path
from statistics import median
from typing import NamedTuple

import pavedp_c as pv

from . import towns
from .cases import Case
from .measure import duration, gap_text, require_equal, require_no_better, row, table
from .peers import town_programme

PEER_SECONDS = 10.0
MOST_SHORTFALL = 1e-3


class Outcome(NamedTuple):
    """As costs to minimise. The cost is infinite with no plan, and the bound if there is none."""

    cost: float
    bound: float
    seconds: float

    @property
    def gap(self) -> float:
        return (self.cost - self.bound) / abs(self.cost) if self.cost != self.bound else 0.0

    def cells(self) -> list[str]:
        if self.cost == math.inf:
            return ["no plan exists" if self.bound == math.inf else "none found", ""]
        return [f"{abs(self.cost):,.8g}", gap_text(self.gap)]


def run(quick: bool) -> None:
    compare(range(8 if quick else towns.COUNT))


def compare(seeds: Iterable[int], kept: Path | None = None, most_s: float = 120.0) -> None:
    table(
        "Seeded towns",
        f"Ours has default options and one thread, and is interrupted after {most_s:g} s. The peer "
        f"is HiGHS on an arc-flow programme, with {PEER_SECONDS:g} s that leave out building it. "
        "Our times are CPU times. `evaluate` checks both plans.",
        *("Town", "Time", "Objective", "Gap", "Peer", "Gap", "Ours is worse by"),
    )
    outcomes, shortfalls = [], []
    for seed in seeds:
        town = towns.town(seed)
        ours, peer = _ours(town.case(), most_s), _peer(seed, kept)
        # The peer's bounds and limits have HiGHS's default tolerances.
        require_no_better(ours.cost + 1e-6 * abs(ours.cost), min(peer.bound, 1e300))
        require_no_better(peer.cost + 1e-6 * abs(peer.cost), min(ours.bound, 1e300))
        worse = ""
        if peer.cost < math.inf:
            shortfalls.append((ours.cost - peer.cost) / abs(peer.cost))
            worse = f"{shortfalls[-1]:z.3%}"
        outcomes.append(ours)
        row(
            f"{seed}: {town.describe()}",
            duration(ours.seconds),
            *ours.cells(),
            *peer.cells(),
            worse,
        )
    _summarise(outcomes, shortfalls)


def _summarise(outcomes: list[Outcome], shortfalls: list[float]) -> None:
    gaps = [each.gap for each in outcomes if each.cost < math.inf] or [math.nan]
    seconds = [each.seconds for each in outcomes]
    undecided = sum(each.bound < each.cost == math.inf for each in outcomes)
    missed = sum(shortfall > MOST_SHORTFALL for shortfall in shortfalls)
    table(
        "Seeded towns in all",
        f"Of {len(outcomes)} towns, {undecided} end with neither a plan nor a proof that there is "
        f"none. The peer has a plan for {len(shortfalls)}; ours is over {MOST_SHORTFALL:.1%} "
        f"worse, or missing, in {missed} of those.",
        *("", "Median", "Worst"),
    )
    row("Proven gap", gap_text(median(gaps)), gap_text(max(gaps)))
    row("Time", duration(median(seconds)), duration(max(seconds)))
    if shortfalls:
        row("Worse than the peer by", f"{median(shortfalls):z.3%}", f"{max(shortfalls):z.3%}")


def _sign(case: Case) -> int:
    return -1 if case.scenario.objective == "condition" else 1


def _ours(case: Case, most_s: float) -> Outcome:
    started = time.process_time()

    def interrupt_when_late(_: pv.Progress) -> None:
        if time.process_time() - started > most_s:
            raise KeyboardInterrupt

    try:
        plan = pv.optimize(*case, progress=interrupt_when_late)
    except (pv.InfeasibleError, pv.StoppedError, KeyboardInterrupt) as end:
        seconds = time.process_time() - started
        if isinstance(end, KeyboardInterrupt) and seconds < most_s:
            raise
        is_proven = isinstance(end, pv.InfeasibleError)
        return Outcome(math.inf, math.inf if is_proven else -math.inf, seconds)
    seconds = time.process_time() - started
    _require_kept(case, plan, plan.objective)
    return Outcome(_sign(case) * plan.objective, _sign(case) * plan.bound, seconds)


def _peer(seed: int, kept: Path | None) -> Outcome:
    file = None if kept is None else kept / f"town-{seed}.json"
    if file is not None and file.exists():
        return Outcome(*json.loads(file.read_text()))
    town, started = towns.town(seed), time.process_time()
    case, result = town.case(), town_programme.solve(town, PEER_SECONDS)
    seconds, cost = time.process_time() - started, math.inf
    if result.objective is not None:
        _require_kept(case, result.schedule, result.objective)
        cost = _sign(case) * result.objective
    outcome = Outcome(cost, _sign(case) * result.bound, seconds)
    if file is not None:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(outcome))
    return outcome


def _require_kept(
    case: Case, schedule: pv.Plan | list[dict[str, object]], objective: float
) -> None:
    checked = pv.evaluate(*case, schedule)
    if not checked.feasible:
        raise AssertionError("A town's plan breaks a rule.")
    require_equal(objective, checked.objective, 1e-6)


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m bench.seeded_towns", description=__doc__)
    parser.add_argument("seeds", nargs="*", type=int, default=range(towns.COUNT))
    parser.add_argument("--keep", type=Path, help="a folder for the peer's results")
    parser.add_argument("--most-seconds", type=float, default=120.0, help="for each of our plans")
    options = parser.parse_args()
    compare(options.seeds, options.keep, options.most_seconds)
