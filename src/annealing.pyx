"""Simulated annealing of an augmented Lagrangian, over one option for each group."""

from libc.math cimport INFINITY, fabsf
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy

from lanes cimport greater, lane_log, lesser

cimport cython

import numpy as np

# Rows are summed in this many partial sums, in an order that no compiler may change.
cpdef enum:
    STRIDE = 8


@cython.final
cdef class Projects:
    """What a section's jobs add to the rows, given its neighbours' jobs. One serves one Annealer.

    `plans` is options x years, `beside` 2 x sections (-1 for no neighbour), and `length` sections x
    years. A set-up in zone z for job j = year * treatments + action - 1 has the entries from
    `start[z * jobs + j]`. Each project that is too short uses 1 of `short_row`.
    """

    cdef const uint8_t[:, ::1] plans
    cdef const int64_t[:, ::1] beside
    cdef const double[:, ::1] length
    cdef const double[::1] least_length, amount
    cdef const int64_t[::1] start
    cdef const int32_t[::1] zone, row
    cdef Py_ssize_t treatments, short_row, section
    # By side and year, for the section at hand: the neighbour's action, and its project's length.
    cdef uint8_t[:, ::1] action
    cdef double[:, ::1] reach

    def __init__(self, plans, beside, length, least_length, zone, start, row, amount, short_row):
        self.plans, self.beside, self.length, self.zone = plans, beside, length, zone
        self.least_length, self.start, self.row, self.amount = least_length, start, row, amount
        years = plans.shape[1]
        self.treatments, self.short_row = len(least_length) // years, short_row
        self.action, self.reach = np.zeros((2, years), np.uint8), np.zeros((2, years))

    cdef void look(self, Py_ssize_t section, const int64_t* choice, int sides) noexcept nogil:
        """Take up a section, and note the projects on both its sides, or only before it."""
        cdef Py_ssize_t side, year, other
        cdef uint8_t action
        self.section = section
        for side in range(2):
            for year in range(self.plans.shape[1]):
                other = self.beside[side, section] if side < sides else -1
                action = self.plans[choice[other], year] if other >= 0 else 0
                self.action[side, year], self.reach[side, year] = action, 0.0
                while action and other >= 0 and self.plans[choice[other], year] == action:
                    self.reach[side, year] += self.length[other, year]
                    other = self.beside[side, other]

    cdef void add(self, int64_t option, double sign, double* rows) noexcept nogil:
        """A job starts a project, and ends each one beside it that it joins."""
        cdef const uint8_t* plan = &self.plans[option, 0]
        cdef Py_ssize_t year, side, job, entry
        cdef double length, projects, too_short
        for year in range(self.plans.shape[1]):
            if not plan[year]:
                continue
            job = year * self.treatments + plan[year] - 1
            length, projects, too_short = self.length[self.section, year], 1, 0
            for side in range(2):
                if self.action[side, year] == plan[year]:
                    length += self.reach[side, year]
                    projects -= 1
                    too_short -= self.reach[side, year] < self.least_length[job]
            rows[self.short_row] += sign * (too_short + (length < self.least_length[job]))
            job += self.zone[self.section] * self.least_length.shape[0]
            for entry in range(self.start[job], self.start[job + 1]):
                rows[self.row[entry]] += sign * projects * self.amount[entry]


@cython.final
cdef class Annealer:
    """Minimises the options' cost plus a level, where each row's use is at most its room plus
    its relief times the level. Group i has the options `start[i]` to `start[i + 1]`, and `use`
    is options x rows.

    A choice may pass a row's room on the way. At a softness s, the row then counts for
    max(0, overrun + s * dual)^2 / (2 s): as its dual for changes far smaller than s, and as a
    wall for those far larger.
    """

    cdef const int64_t[::1] start
    cdef const double[::1] cost, relief
    cdef const double[:, ::1] use
    cdef const float[:, ::1] rough_use  # which only ranks options; its rows are padded with 0
    cdef int64_t[::1] choice, best
    cdef double[::1] duals, overrun  # the overrun is that at a level of 0
    cdef double[::1] shift  # by row: s * dual, less the level's relief
    cdef float[::1] strain  # by row: overrun + shift, without the group at hand
    cdef Projects projects  # or None
    cdef double[::1] others, trial  # by row: as `strain`, and that with an option's set-ups
    cdef Py_ssize_t rows
    cdef double total_cost, level
    cdef uint64_t seed
    cdef readonly double best_cost
    cdef public double most_level  # the rows' duals rise until a choice needs no more

    def __init__(self, start, cost, use, rough_use, room, relief, choice, duals, projects, seed):
        self.start, self.cost, self.use, self.rough_use = start, cost, use, rough_use
        self.choice, self.best, self.duals = choice.copy(), choice.copy(), duals.copy()
        self.rows, self.relief, self.seed = len(room), relief, seed
        self.overrun, self.total_cost = use[choice].sum(axis=0) - room, cost[choice].sum()
        self.shift, self.strain = np.zeros(self.rows), np.zeros(rough_use.shape[1], np.float32)
        self.projects, self.others, self.trial = projects, np.zeros(self.rows), np.zeros(self.rows)
        for group in range(len(choice) if projects is not None else 0):
            self.projects.look(group, &self.choice[0], 1)
            self.projects.add(choice[group], 1.0, &self.overrun[0])
        self.best_cost = self.most_level = INFINITY
        self.keep_if_best()

    def best_choice(self):
        """Return the best choice that fitted, if `best_cost` is finite."""
        return np.array(self.best)

    def sweep(self, const double[::1] softness, double heat, double dual_step, Py_ssize_t tries):
        """At each softness in turn, move the duals and give each group `tries` other options."""
        cdef Py_ssize_t at, group
        with nogil:
            for at in range(softness.shape[0]):
                self.set_level(softness[at])
                self.move_duals(softness[at], dual_step)
                for group in range(self.choice.shape[0]):
                    self.visit(group, softness[at], heat, tries)

    cdef inline double random(self) noexcept nogil:
        """Return a number between 0 and 1, both left out."""
        self.seed = self.seed * 6364136223846793005ULL + 1442695040888963407ULL
        return ((self.seed >> 12) + 0.5) / 4503599627370496.0

    cdef void set_level(self, double softness) noexcept nogil:
        """Take Newton's steps to the level at which more of it is worth what it costs."""
        cdef double worth, slope, whole_slope, relief, strain
        cdef Py_ssize_t row
        for _ in range(4):
            worth = slope = whole_slope = 0.0
            for row in range(self.rows):
                relief = self.relief[row]
                strain = self.overrun[row] - relief * self.level + softness * self.duals[row]
                worth += relief * greater(strain, 0.0)
                slope += relief * relief * (strain > 0)
                whole_slope += relief * relief
            if whole_slope:
                self.level = greater(self.level + (worth - softness) / (slope or whole_slope), 0.0)
        self.level = lesser(self.level, self.most_level)

    cdef void move_duals(self, double softness, double step) noexcept nogil:
        cdef double overrun
        cdef Py_ssize_t row
        for row in range(self.rows):
            overrun = self.overrun[row] - self.relief[row] * self.level
            self.duals[row] += step * greater(overrun / softness, -self.duals[row])
            self.shift[row] = softness * self.duals[row] - self.relief[row] * self.level

    cdef void visit(
        self, Py_ssize_t group, double softness, double heat, Py_ssize_t tries
    ) noexcept nogil:
        """Take the best of some options, unless it is worse by more than a random margin."""
        cdef int64_t first = self.start[group]
        cdef int64_t count = self.start[group + 1] - first
        cdef int64_t old = self.choice[group]
        cdef int64_t new = old
        cdef int64_t option = first + <int64_t>(self.random() * count)
        cdef double value, least
        cdef Py_ssize_t row
        cdef float* strain = &self.strain[0]
        cdef double* others = &self.others[0]
        cdef double* overrun = &self.overrun[0]
        cdef const double* shift = &self.shift[0]
        cdef const double* old_use = &self.use[old, 0]
        if self.projects is not None:
            self.projects.look(group, &self.choice[0], 2)
            self.projects.add(old, -1.0, overrun)
        for row in range(self.rows):
            others[row] = overrun[row] + shift[row] - old_use[row]
            strain[row] = <float>others[row]
        least = self.value(old, softness) - heat * softness * softness * lane_log(self.random())
        for _ in range(min(tries, count)):
            option = option + 1 if option + 1 < first + count else first
            if option != old and (value := self.value(option, softness)) < least:
                new, least = option, value
        if self.projects is not None:
            self.projects.add(new, 1.0, overrun)
        if new != old:
            for row in range(self.rows):
                overrun[row] += self.use[new, row] - old_use[row]
            self.total_cost += self.cost[new] - self.cost[old]
            self.choice[group] = new
            self.keep_if_best()

    cdef inline double value(self, int64_t option, double softness) noexcept nogil:
        """Return the augmented Lagrangian with this option, times twice the softness."""
        cdef double* trial = &self.trial[0]
        cdef float* strain = &self.strain[0]
        cdef Py_ssize_t row
        if self.projects is not None:
            memcpy(trial, &self.others[0], self.rows * sizeof(double))
            self.projects.add(option, 1.0, trial)
            for row in range(self.rows):
                strain[row] = <float>trial[row]
        return 2 * softness * self.cost[option] + squared_excess(
            strain, &self.rough_use[option, 0], self.strain.shape[0]
        )

    cdef void keep_if_best(self) noexcept nogil:
        cdef double level = 0.0
        cdef Py_ssize_t row, group
        for row in range(self.rows):
            if self.overrun[row] > self.relief[row] * level:
                if not self.relief[row]:
                    return
                level = self.overrun[row] / self.relief[row]
        if self.total_cost + level < self.best_cost:
            self.best_cost = self.total_cost + level
            for group in range(self.choice.shape[0]):
                self.best[group] = self.choice[group]


cdef inline float squared_excess(
    const float* strain, const float* use, Py_ssize_t rows
) noexcept nogil:
    """Return the sum of max(0, strain + use)^2. `rows` is a multiple of STRIDE."""
    cdef float sums[STRIDE]
    cdef float excess
    cdef Py_ssize_t block, lane
    for lane in range(STRIDE):
        sums[lane] = 0
    for block in range(rows // STRIDE):
        for lane in range(STRIDE):
            excess = strain[block * STRIDE + lane] + use[block * STRIDE + lane]
            excess += fabsf(excess)
            sums[lane] += excess * excess
    return (
        ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]))
    ) / 4
