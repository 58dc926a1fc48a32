"""Small networks under yearly budgets: towns as a user runs them, and HiGHS as a peer."""

from functools import partial

import pavedp_c as pv
from pavedp_c._solve.run import relative_gap

from .cases import Case, has_agency_cases, load, load_town
from .measure import duration, gap_text, require_equal, require_no_better, row, table, timed, times
from .peers import arc_flow

TOWNS = (50, 200, 1000)


def run(quick: bool) -> None:
    if has_agency_cases():
        _towns(TOWNS[-1:] if quick else TOWNS, 0.5 if quick else 10.0)
    _against_highs(quick)


def _towns(counts: tuple[int, ...], longer_s: float) -> None:
    table(
        "Towns",
        "Evenly spaced sections of San Diego with their share of the budget: 20 years, most mean "
        f"condition, one thread. By default, and then with a time limit of {longer_s:g} s.",
        *("Sections", "Time", "Objective", "Gap", "With the limit: time", "Objective", "Gap"),
    )
    for count in counts:
        network, scenario = load_town(f"towns/{count}")
        cells = []
        for limit_s in (None, longer_s):
            plan, seconds = timed(partial(pv.optimize, network, scenario, time_limit=limit_s), 0)
            require_equal(plan.objective, pv.evaluate(network, scenario, plan).objective)
            cells += [duration(seconds), f"{plan.objective:.4f}", gap_text(plan.gap)]
        row(f"{count:,}", *cells)


def _against_highs(quick: bool) -> None:
    cap_s = 5 if quick else 10
    table(
        "Yearly budgets against one integer programme",
        "The peer is HiGHS on an arc-flow programme. Its time leaves out building the programme, "
        f"and is capped at {cap_s} s. Ours is on two threads; on the Iowa samples it has a tenth "
        "of that cap. The samples are evenly spaced sections with their area's share of the "
        "budget. `evaluate` checks both plans.",
        *("Case", "Gap asked", "Ours", "Objective", "Gap"),
        *("Peer", "Building", "Objective", "Gap", "Peer / ours"),
    )
    _compare("Kong and Fukuda", load("kong-fukuda/yearly"), 1e-9, None, cap_s)
    if not has_agency_cases():
        return
    _compare("Iowa", load("iowa-small/yearly"), 1e-9, None, cap_s)
    for count in (100,) if quick else (100, 500):
        # A search ends a little after its time limit.
        _compare("Iowa sample", load("iowa/yearly", count), 1e-4, 0.095 * cap_s, cap_s)


def _compare(name: str, case: Case, gap: float, our_limit_s: float | None, cap_s: float) -> None:
    plan, ours_s = timed(lambda: pv.optimize(*case, gap, our_limit_s, workers=2), 0)
    peer = arc_flow.solve(*case, gap, cap_s)
    found = peer.objective < float("inf")
    for objective, schedule in [(plan.objective, plan), (peer.objective, peer.schedule)][
        : 1 + found
    ]:
        checked = pv.evaluate(*case, schedule)
        if not checked.feasible:
            raise AssertionError(f"A plan for {name} breaks a rule.")
        require_equal(objective, checked.objective)
    require_no_better(plan.objective, peer.bound)
    require_no_better(peer.objective, plan.bound)
    peer_gap = relative_gap(peer.objective, peer.bound)
    capped = peer.solve_s >= cap_s
    row(
        f"{name}, {len(case.network)} sections",
        f"{gap:.0e}",
        duration(ours_s),
        f"{plan.objective:,.0f}",
        gap_text(plan.gap),
        duration(peer.solve_s) + " (capped)" * capped,
        duration(peer.build_s),
        f"{peer.objective:,.0f}" if found else "none found",
        gap_text(peer_gap) if found else "",
        "over " * capped + times(peer.solve_s / ours_s),
    )
