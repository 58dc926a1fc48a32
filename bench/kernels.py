"""Each instruction set, and how far the table and DP are from the processor's arithmetic limit."""

from typing import NamedTuple

import numpy as np

import pavedp_c as pv
from pavedp_c._kernels import AVAILABLE

from . import synthetic
from .measure import duration, in_fresh_process, require_equal, row, table, timed
from .stages import time_every_count

ONE_BLAS_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)

# Floating-point operations a lane, counted from src/. A division, a comparison and a minimum each
# count as one; loads, stores and operations on bits count as none.
EXP, LOG = 21, 30  # lane_exp, lane_log
PSI_CELL = EXP + 5  # psi
YEAR_COST = 6  # add_year
YEAR_TERMS = 9  # year_terms, for a quadratic
STRUCTURE = LOG + EXP + 9  # shape_lanes
TRANSITION = 6  # keep_cheaper


class Timing(NamedTuple):
    objective: float
    whole_s: float
    every_count_s: float
    years: int


def operations(years: int) -> int:
    """Return one section's operations for every count of overlays, with steady traffic."""
    total = years * (YEAR_TERMS + LOG + 3)  # the survey's row takes a logarithm a year
    for z in range(years + 1):
        spans = range(1, years - z + 2) if z else [years]
        total += STRUCTURE + max(spans) * (PSI_CELL + YEAR_COST)
        total += sum(span * TRANSITION + YEAR_COST + 2 for span in spans)
    return total


def run(quick: bool) -> None:
    count, for_s = (1000, 0.05) if quick else (20_000, 1.0)
    peak = in_fresh_process(_matrix_product_rate, for_s, env=ONE_BLAS_THREAD)
    timings = {
        kernel: in_fresh_process(_time, count, for_s, env={"PAVEDP_KERNEL": kernel})
        for kernel in AVAILABLE
    }
    first = timings[AVAILABLE[0]]
    each = operations(first.years)
    table(
        "Instruction sets and the arithmetic limit",
        f"{count:,} sections, one thread, identical objectives. With every count of overlays and "
        f"no minimum nothing is pruned, so the table and DP do {each:,} floating-point operations "
        "a section, counted from the source; their time includes tracing and storing every "
        "schedule. The peak is measured: a double-precision matrix product in NumPy's BLAS on one "
        f"thread, {peak / 1e9:.1f} GFLOP/s. That uses the widest vectors and fused multiply-add, "
        "which the kernels forgo so that plans are the same on every processor.",
        *("Kernel", "optimize", "Table and DP, every count", "A section", "GFLOP/s", "Of the peak"),
    )
    for kernel, timing in timings.items():
        require_equal(timing.objective, first.objective, gap=0)
        section_s = timing.every_count_s / count
        row(
            kernel,
            duration(timing.whole_s),
            duration(timing.every_count_s),
            f"{section_s * 1e6:.2f} µs",
            f"{each / section_s / 1e9:.1f}",
            f"{each / section_s / peak:.0%}",
        )


def _time(count: int, for_s: float) -> Timing:
    case = synthetic.total_case(count)
    plan, whole_s = timed(lambda: pv.optimize(*case), for_s)
    unpruned = case._replace(scenario=case.scenario.replace(condition=None))
    return Timing(plan.objective, whole_s, time_every_count(unpruned, for_s), case.scenario.years)


def _matrix_product_rate(for_s: float) -> float:
    size = 1024
    left, right, product = np.random.default_rng(0).random((3, size, size))
    return 2 * size**3 / timed(lambda: np.matmul(left, right, out=product), for_s)[1]
