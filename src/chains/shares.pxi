# Shares of the set-ups: what each section pays for each job, whatever its neighbours do.
#
# A path's value is the sum of its entries' values with their shares, less what those shares add up
# to beyond its projects' set-ups. The most that this last part can be, over every way of laying
# out projects, is the chain's overcharge. So at any shares, no path has a lower value than the sum
# of each place's least value with its shares, less the overcharge.

# Work, in about nanoseconds, for one job of one place or entry.
cdef double LAYOUT_WORK = 8.0
cdef double PRICED_JOB_WORK = 3.0

# The steps are subgradient steps of Polyak's length. Each keeps this part of the last direction,
# and their length halves after this many without gain.
cdef double MOMENTUM = 0.85
cdef Py_ssize_t PATIENCE = 10

# Lengths are added up in another order than a path's are; in km.
cdef double LENGTH_ROUNDING = 1e-10

cdef struct Prefix:  # of a chain, for one job
    double length
    double shares  # their sum
    double overcharge  # the most, by projects within the prefix
    Py_ssize_t since  # where the last of those begins; -1 if the last place has none


cdef class Shares(LabelRules):
    """`shares` has a row of jobs for each section; `section` is by place."""

    cdef double[:, ::1] shares_of
    cdef const int64_t[::1] section
    cdef const uint8_t[:, ::1] committed  # by place and job
    # For the chain in hand, the jobs whose shares move, and a row of places for each of them.
    cdef int32_t[::1] moving, row_of
    cdef Py_ssize_t rows
    cdef double* trial
    cdef double* direction
    cdef double* best
    cdef double* values  # by entry
    cdef Prefix* prefix
    cdef Py_ssize_t trial_room, value_room, prefix_room
    cdef readonly double work

    def __init__(
        self, entries, chain_start, is_ring, duals, weight, charge, shares, section, committed
    ):
        LabelRules.__init__(self, entries, chain_start, is_ring, duals, weight, charge)
        self.shares_of, self.section, self.committed = shares, section, committed
        self.moving, self.row_of = np.empty((2, self.entries.job_count), np.int32)

    def __dealloc__(self):
        free(self.trial)
        free(self.values)
        free(self.prefix)

    def overcharges(self, const int64_t[::1] chains, double[::1] overcharge):
        cdef Py_ssize_t c, job
        with nogil:
            for c in range(chains.shape[0]):
                self.begin(chains[c])
                overcharge[c] = 0.0
                for job in range(self.entries.job_count):
                    self.load(job, self.trial)
                    overcharge[c] += self.overcharge(job, self.trial)

    def fit(
        self,
        const int64_t[::1] chains,
        const double[::1] target,
        const double[::1] reach,
        Py_ssize_t steps,
    ):
        """Move each chain's shares so that the bound from its entries rises towards `target`,
        which is the value of a path. If that is infinite, each step aims `reach` higher.
        """
        cdef Py_ssize_t c
        with nogil:
            for c in range(chains.shape[0]):
                self.begin(chains[c])
                self.choose_jobs()
                self.ascend(target[c], reach[c], steps)

    cdef int begin(self, Py_ssize_t chain) except -1 nogil:
        cdef Py_ssize_t i, cells
        self.set_rules(chain, False)
        cells = self.entries.job_count * self.size
        reserve(<void**>&self.trial, &self.trial_room, 3 * cells, sizeof(double))
        self.direction, self.best = self.trial + cells, self.trial + 2 * cells
        reserve(<void**>&self.prefix, &self.prefix_room, self.size + 1, sizeof(Prefix))
        self.prefix[0] = Prefix(0.0, 0.0, 0.0, -1)
        for i in range(self.size):
            self.prefix[i + 1].length = self.prefix[i].length + self.entries.length[self.first + i]
        return 0

    cdef inline void load(self, Py_ssize_t job, double* row) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self.size):
            row[i] = self.shares_of[self.section[self.first + i], job]

    cdef int choose_jobs(self) except -1 nogil:
        """Load the shares of the jobs that some entry has, or that overcharge."""
        cdef Py_ssize_t first = self.entries.start[self.first]
        cdef Py_ssize_t stop = self.entries.start[self.first + self.size]
        cdef Py_ssize_t at, job
        cdef double* row
        reserve(<void**>&self.values, &self.value_room, stop - first, sizeof(double))
        for at in range(first, stop):
            self.values[at - first] = self.value_of(at)
        self.work += ENTRY_WORK * (stop - first)
        for job in range(self.entries.job_count):
            self.row_of[job] = -1
        for at in range(self.entries.job_start[first], self.entries.job_start[stop]):
            self.row_of[self.entries.jobs[at] >> 1] = 0
        self.rows = 0
        for job in range(self.entries.job_count):
            row = self.trial + self.rows * self.size
            self.load(job, row)
            if self.row_of[job] == 0 or self.overcharge(job, row) > 1e-9 * abs(self.low[job]):
                self.row_of[job], self.moving[self.rows] = self.rows, job
                self.rows += 1
        return 0

    cdef void ascend(self, double target, double reach, Py_ssize_t steps) noexcept nogil:
        cdef Py_ssize_t cells = self.rows * self.size
        cdef Py_ssize_t since_gain = 0
        cdef Py_ssize_t at, row, _
        cdef double highest = -INFINITY
        cdef double boldness = 1.0
        cdef double bound, norm, step
        memcpy(self.best, self.trial, cells * sizeof(double))
        for at in range(cells):
            self.direction[at] = 0.0
        for _ in range(steps):
            bound = self.choose_entries()
            for row in range(self.rows):
                at = row * self.size
                bound -= self.overcharge(self.moving[row], self.trial + at)
                self.lower_overcharged(self.direction + at)
            since_gain += 1
            if bound > highest:
                highest, since_gain = bound, 0
                memcpy(self.best, self.trial, cells * sizeof(double))
            elif since_gain % PATIENCE == 0:
                boldness /= 2
            norm = 0.0
            for at in range(cells):
                norm += self.direction[at] * self.direction[at]
            if target - bound <= 1e-7 * reach or norm == 0.0:
                break
            step = boldness * (target - bound if target < INFINITY else reach) / max(norm, 1.0)
            for at in range(cells):
                self.trial[at] += step * self.direction[at]
                self.direction[at] *= MOMENTUM
        for row in range(self.rows):
            for at in range(self.size):
                self.shares_of[self.section[self.first + at], self.moving[row]] = self.best[
                    row * self.size + at
                ]

    cdef double choose_entries(self) noexcept nogil:
        """Return the sum of each place's least value, and raise the shares of those entries."""
        cdef const int64_t* start = &self.entries.start[self.first]
        cdef const int64_t* job_start = &self.entries.job_start[0]
        cdef double total = 0.0
        cdef double least, value
        cdef Py_ssize_t i, entry, chosen, at
        for i in range(self.size):
            least, chosen = INFINITY, start[i]
            for entry in range(start[i], start[i + 1]):
                value = self.values[entry - start[0]]
                for at in range(job_start[entry], job_start[entry + 1]):
                    value += self.trial[self.row_of[self.entries.jobs[at] >> 1] * self.size + i]
                if value < least:
                    least, chosen = value, entry
            total += least
            for at in range(job_start[chosen], job_start[chosen + 1]):
                self.direction[self.row_of[self.entries.jobs[at] >> 1] * self.size + i] += 1.0
        self.work += PRICED_JOB_WORK * (job_start[start[self.size]] - job_start[start[0]])
        return total

    cdef void lower_overcharged(self, double* direction) noexcept nogil:
        """Lower the shares of the places in the projects that `overcharge` last laid out."""
        cdef Py_ssize_t stop = self.size
        cdef Py_ssize_t i
        while stop > 0:
            if self.prefix[stop].since < 0:
                stop -= 1
            else:
                for i in range(self.prefix[stop].since, stop):
                    direction[i] -= 1.0
                stop = self.prefix[stop].since

    cdef double overcharge(self, Py_ssize_t job, const double* share) noexcept nogil:
        """Lay out the projects of one job whose shares pass their set-ups by most."""
        cdef double joined = -INFINITY
        cdef double straight
        if self.ring and self.fits(job):
            joined = self.lay_out(job, share, True)
        straight = self.lay_out(job, share, False)
        return straight if straight >= joined else self.lay_out(job, share, True)

    cdef bint fits(self, Py_ssize_t job) noexcept nogil:
        """Whether the whole chain would be long enough for a project."""
        cdef Py_ssize_t i
        for i in range(self.size):
            if self.committed[self.first + i, job]:
                return True
        return self.prefix[self.size].length >= self.least_length[job] - LENGTH_ROUNDING

    cdef inline double lay_out(
        self, Py_ssize_t job, const double* share, bint joined
    ) noexcept nogil:
        """If `joined`, a project of any length spans the ring's joint.

        A project in several zones pays the chain's least charge, which only adds to the result.
        """
        cdef Prefix* prefix = self.prefix
        cdef const int32_t* zone = &self.entries.zone[self.first]
        cdef double least_length = self.least_length[job] - LENGTH_ROUNDING
        cdef double charge = self.charge[zone[0] * self.entries.job_count + job]
        # The best starts for a project that ends here: in this zone, and before it.
        cdef double near = -INFINITY
        cdef double far = -INFINITY
        cdef Py_ssize_t near_at = -1, far_at = -1, zone_start = 0, start = 0
        cdef Py_ssize_t stop, since
        cdef double most, value
        cdef bint is_excused
        prefix[0].overcharge = -INFINITY if joined else 0.0
        for stop in range(1, self.size + 1):
            prefix[stop].shares = prefix[stop - 1].shares + share[stop - 1]
            if zone[stop - 1] != zone[zone_start]:
                if near >= far:
                    far, far_at = near, near_at
                near, zone_start = -INFINITY, stop - 1
                charge = self.charge[zone[zone_start] * self.entries.job_count + job]
            most, since = prefix[stop - 1].overcharge, -1
            is_excused = self.committed[self.first + stop - 1, job]
            if joined and stop == self.size:
                most, is_excused, charge = -INFINITY, True, self.low[job]
            elif joined and prefix[stop].shares > most:
                most, since = prefix[stop].shares, 0
            while start < stop and (
                is_excused or prefix[stop].length - prefix[start].length >= least_length
            ):
                value = prefix[start].overcharge - prefix[start].shares
                if start >= zone_start and value >= near:
                    near, near_at = value, start
                elif start < zone_start and value >= far:
                    far, far_at = value, start
                start += 1
            if near + prefix[stop].shares - charge > most:
                most, since = near + prefix[stop].shares - charge, near_at
            if far + prefix[stop].shares - self.low[job] > most:
                most, since = far + prefix[stop].shares - self.low[job], far_at
            prefix[stop].overcharge, prefix[stop].since = most, since
        self.work += LAYOUT_WORK * self.size
        return prefix[self.size].overcharge
