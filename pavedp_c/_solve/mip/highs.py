"""Runs HiGHS's branch and cut under a run's limits on work and time."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..._model.arrays import FloatArray, IntArray
from ..._model.interrupts import ctrl_c_held
from ..run import OutOfTime, Run
from ..tuning import mip_search as tuning
from .matrix import Matrix


class BranchAndCut:
    """`solutions` is kept up to date, so it outlasts an interrupt.

    `cost_size` is about the size of the least cost. Costs and rows are scaled by powers of two.
    """

    def __init__(self, matrix: Matrix, cost_size: float, gap: float, run: Run) -> None:
        with ctrl_c_held():
            import highspy

        self._run, self._status = run, highspy.HighsModelStatus
        self.solutions: list[FloatArray] = []  # each better than the last
        self.bound = -math.inf
        rows, columns, amounts = matrix.entries()
        count, self._is_mixed = len(matrix.cost), matrix.is_whole.any()
        self._size = len(amounts) + 3 * count + tuning.FIXED_SIZE
        row_unit = np.zeros(len(matrix.low))
        np.maximum.at(row_unit, rows, np.abs(amounts))
        self._row_unit = row_unit = np.ldexp(0.5, np.frexp(row_unit)[1])
        cost_size = max(cost_size, 1e-3 * np.abs(matrix.cost).max(initial=0.0))
        self._unit = math.ldexp(1.0, math.frexp(cost_size / tuning.SCALED_COST)[1])
        self.tolerance = tuning.COST_TOLERANCE * self._unit  # of the bound

        model = highspy.HighsLp()
        model.num_col_, model.num_row_ = count, len(matrix.low)
        model.col_cost_ = matrix.cost / self._unit
        model.col_lower_, model.col_upper_ = np.zeros(count), np.ones(count)
        model.row_lower_, model.row_upper_ = matrix.low / row_unit, matrix.high / row_unit
        kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
        model.integrality_ = [kinds[is_whole] for is_whole in matrix.is_whole.tolist()]
        model.a_matrix_.start_ = np.searchsorted(columns, np.arange(count + 1))
        model.a_matrix_.index_, model.a_matrix_.value_ = rows, amounts / row_unit[rows]
        self._highs = highs = highspy.Highs()  # type: ignore[no-untyped-call]
        options = {"output_flag": False, "threads": 1, "mip_rel_gap": gap, "mip_abs_gap": 0.0}
        for option, value in (options | tuning.HIGHS_OPTIONS).items():
            highs.setOptionValue(option, value)
        highs.passModel(model)

    def start_from(self, columns: IntArray, values: FloatArray) -> None:
        """Start from the solution that has these values in some of its columns."""
        # HiGHS would work out the rest unasked, but then report that search as if it were ours.
        highs, count, fixed = self._highs, len(columns), columns.astype(np.int32)
        highs.changeColsBounds(count, fixed, values, values)
        self._run.aside(highs.run)
        is_found, solution = highs.getModelStatus() == self._status.kOptimal, highs.getSolution()
        highs.changeColsBounds(count, fixed, np.zeros(count), np.ones(count))
        highs.clearSolver()
        if is_found:
            highs.setSolution(solution)

    def solve(self, has_had_enough: Callable[[float], bool]) -> None:
        """Search until the gap is closed, or `has_had_enough` of the gap that is left."""
        highs, run = self._highs, self._run
        is_over, last = False, (0, -math.inf)

        def note(event: Any) -> None:
            self.solutions.append(np.array(event.data_out.mip_solution))

        def check(event: Any) -> None:
            """HiGHS calls this at fixed points of its search, so the calls measure its work."""
            nonlocal is_over, last
            if not is_over:
                state = event.data_out
                nodes, bound = state.mip_node_count, state.mip_dual_bound
                has_cut, last = nodes == last[0] and bound != last[1], (nodes, bound)
                work = tuning.WORK_A_CUT_ROUND if has_cut else tuning.WORK_A_STEP
                try:
                    run.charge(work * self._size)
                    is_over = has_had_enough((state.mip_primal_bound - bound) * self._unit)
                except (OutOfTime, KeyboardInterrupt):
                    is_over = True
            event.interrupt(is_over)

        run.charge(tuning.WORK_TO_START * self._size)
        highs.setOptionValue("time_limit", max(run.seconds_left, 0.0))
        highs.cbMipImprovingSolution.subscribe(note)
        highs.cbMipInterrupt.subscribe(check)
        try:
            run.aside(highs.run)
        finally:
            is_over = True
        status, info = highs.getModelStatus(), highs.getInfo()
        if status == self._status.kInfeasible:
            self.bound = math.inf
        elif status == self._status.kOptimal:
            least = info.mip_dual_bound if self._is_mixed else info.objective_function_value
            self.bound = least * self._unit
            self.solutions.append(np.array(highs.getSolution().col_value))
        elif status in (self._status.kInterrupt, self._status.kTimeLimit) and last[1] > -math.inf:
            self.bound = info.mip_dual_bound * self._unit

    def relaxed_duals(self) -> FloatArray:
        """Return what a unit more of each row's upper end would save, were no column whole."""
        highs = self._highs
        highs.setOptionValue("solve_relaxation", True)
        highs.setOptionValue("time_limit", math.inf)
        highs.clearSolver()
        self._run.aside(highs.run)
        if highs.getModelStatus() != self._status.kOptimal:
            return np.zeros(len(self._row_unit))
        duals = -np.array(highs.getSolution().row_dual)
        return np.where(duals > 1e-7, duals * self._unit / self._row_unit, 0.0)
