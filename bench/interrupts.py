"""How soon `optimize` gives control back after Ctrl-C."""

import os
import signal
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection

import pavedp_c as pv

from .cases import Case, has_agency_cases, load
from .measure import child, duration, row, table
from .synthetic import total_case, yearly_case

Trial = tuple[str, Callable[[], Case], Sequence[float]]  # with the seconds at which to signal

TRIALS: list[Trial] = [
    ("total budget, 10,000", partial(total_case, 10_000), (0.002, 0.005, 0.01)),
    ("total budget, 100,000", partial(total_case, 100_000), (0.01, 0.04, 0.08, 0.12)),
    ("total budget, 1,000,000", partial(total_case, 10**6), (0.02, 0.2, 0.5, 0.8, 1.1, 1.5)),
    ("yearly budgets, 5", partial(load, "kong-fukuda/yearly"), (0.02, 0.1, 0.4, 1.5)),
    ("yearly budgets, 100", partial(yearly_case, 100), (0.05, 0.5, 1.5, 4)),
    ("yearly budgets, 100,000", partial(yearly_case, 100_000), (0.1, 1, 3, 9)),
]
AGENCY_TRIALS: list[Trial] = [
    ("Iowa, 4,147", partial(load, "iowa/yearly"), (0.1, 0.5, 1.2, 2.5)),
    ("San Diego, 30,712", partial(load, "san-diego/yearly"), (0.1, 0.5, 1.5, 4)),
]


def run(quick: bool) -> None:
    table(
        "Ctrl-C",
        "From SIGINT to a child process until its `optimize`, on two threads, returns or raises. "
        "Each signal goes to a new search. A moment is left out if the search ended before it.",
        *("Case and sections", "Signals at, s", "Slowest answer"),
    )
    trials = TRIALS[1::3] if quick else TRIALS + AGENCY_TRIALS * has_agency_cases()
    for name, make, moments_s in trials:
        waits_s = _waits(make, moments_s[:2] if quick else moments_s)
        slowest = duration(max(waits_s.values())) if waits_s else "ended first"
        row(name, ", ".join(map(str, waits_s)), slowest)


def _waits(make: Callable[[], Case], moments_s: Sequence[float]) -> dict[float, float]:
    waits_s = {}
    with child(_search_on_request, make) as (pipe, process_id):
        for moment_s in moments_s:
            pipe.send("start")
            pipe.recv()
            if pipe.poll(moment_s):
                break
            sent = time.perf_counter()
            os.kill(process_id, signal.SIGINT)
            pipe.recv()
            waits_s[moment_s] = time.perf_counter() - sent
    return waits_s


def _search_on_request(pipe: Connection, make: Callable[[], Case]) -> None:
    case = make()
    while pipe.recv():
        with suppress(KeyboardInterrupt):
            signal.signal(signal.SIGINT, signal.default_int_handler)
            pipe.send("started")
            pv.optimize(*case, workers=2)
            signal.signal(signal.SIGINT, signal.SIG_IGN)  # a late signal must land in this block
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        pipe.send("ended")
