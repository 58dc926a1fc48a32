# Simulated annealing of a whole plan, by moves that shift, add, trim or drop a project.
#
# A plan may pass a limit on the way. With rows scaled so that their duals are near 1, a row counts
# for max(0, overrun + softness * dual)^2 / (2 * softness): as its dual for changes far smaller
# than the softness, and as a wall for those far larger. This is an augmented Lagrangian.
# A fine on each unit of overrun, which rises to the end, makes the plan fit.

# Work, in about nanoseconds.
cdef double MOVE_WORK = 200.0
cdef double CHANGED_PLACE_WORK = 150.0

cdef struct Move:  # places `first` to `last` of the chain in hand gain one job and lose another
    Py_ssize_t first, last
    int32_t gained, lost  # -1 for none


cdef class Annealer(Paths):
    """`path` has an entry for each place, with every project long enough. The entries of place p
    that have job j are `with_job`, from `with_job_start[p * jobs + j]` to the next.
    """

    cdef const int64_t[::1] chain_of, with_job_start, with_job
    cdef const double[::1] row_weight, value, charge
    cdef int32_t[::1] path, trial, best
    cdef double[::1] overrun, duals, change, toll
    cdef uint8_t[::1] is_changed  # by job
    cdef int32_t[::1] changed
    cdef Py_ssize_t treatments
    cdef double cost, barrier, softness, fine
    cdef uint64_t seed
    cdef readonly double best_cost, work

    def __init__(
        self, Entries entries, chain_start, is_ring, chain_of, with_job_start, with_job,
        Py_ssize_t treatments, path, double cost, overrun, row_weight, duals, uint64_t seed,
    ):
        """`cost` and `overrun` are the path's. `duals` are for scaled rows, and move in place."""
        Paths.__init__(self, entries, chain_start, is_ring)
        self.chain_of, self.with_job_start, self.with_job = chain_of, with_job_start, with_job
        self.path, self.trial, self.best = path.copy(), path.copy(), path.copy()
        self.cost, self.best_cost, self.treatments, self.seed = cost, INFINITY, treatments, seed
        self.overrun, self.row_weight, self.duals = overrun * row_weight, row_weight, duals
        self.change, self.toll = np.zeros(entries.row_count + 1), np.zeros(entries.job_count)
        self.is_changed = np.zeros(entries.job_count, np.uint8)
        self.changed = np.empty(entries.job_count, np.int32)

    def best_path(self):
        """Return the best plan that fitted, if `best_cost` is finite."""
        return np.array(self.best)

    def guide(self, value, charge, double barrier):
        """Set the values of entries, and the charges for set-ups, by which moves are proposed."""
        self.value, self.charge, self.barrier = value, charge, barrier

    def cool(
        self,
        const double[::1] softness,
        const double[::1] temperature,
        const double[::1] fine,
        double dual_step,
        double work,
    ):
        """At each stage, move the duals and try moves for this much work."""
        cdef Py_ssize_t stage, row
        cdef double until = self.work
        with nogil:
            for stage in range(softness.shape[0]):
                for row in range(self.entries.row_count):
                    self.duals[row] += dual_step * max(
                        self.overrun[row] / softness[stage], -self.duals[row]
                    )
                until += work
                self.softness, self.fine = softness[stage], fine[stage]
                while self.work < until:
                    self.try_move(temperature[stage])

    cdef inline double random(self) noexcept nogil:
        """Return a number between 0 and 1, both left out."""
        self.seed = self.seed * 6364136223846793005ULL + 1442695040888963407ULL
        return ((self.seed >> 12) + 0.5) / 4503599627370496.0

    cdef inline Py_ssize_t below(self, Py_ssize_t count) noexcept nogil:
        return <Py_ssize_t>(self.random() * count)

    cdef inline Py_ssize_t any_entry(self, Py_ssize_t i) noexcept nogil:
        cdef const int64_t* start = &self.entries.start[self.first + i]
        return start[0] + self.below(start[1] - start[0])

    cdef inline int32_t any_job(self, Py_ssize_t entry) noexcept nogil:
        cdef Py_ssize_t first = self.entries.job_start[entry]
        cdef Py_ssize_t count = self.entries.job_start[entry + 1] - first
        return self.entries.jobs[first + self.below(count)] >> 1 if count else -1

    cdef inline bint has(self, Py_ssize_t i, int32_t job) noexcept nogil:
        return 0 <= i < self.size and self.entries.find(self.path[self.first + i], job) >= 0

    cdef inline int32_t job_beside(self, Move move) noexcept nogil:
        cdef Py_ssize_t i = move.first - 1 if self.random() < 0.5 else move.last + 1
        return self.any_job(self.path[self.first + i]) if 0 <= i < self.size else -1

    cdef Move change_project(self, Py_ssize_t i, int32_t job) noexcept nogil:
        """Move a project, or one end of it, to another year or treatment, or drop it."""
        cdef Move move = Move(i, i, -1, job)
        cdef double extent = self.random()
        cdef double kind = self.random()
        while extent < 0.65 and self.has(move.first - 1, job):
            move.first -= 1
        while 0.2 < extent < 0.85 and self.has(move.last + 1, job):
            move.last += 1
        if kind < 0.5:
            move.gained = job + self.treatments * (1 + self.below(1 + self.below(4))) * (
                2 * self.below(2) - 1
            )
        elif kind < 0.75:
            move.gained = self.job_beside(move)
        elif kind < 0.88:
            move.gained = self.any_job(self.any_entry(i))
        if not 0 <= move.gained < self.entries.job_count or move.gained == job:
            move.gained = -1
        return move

    cdef Move add_project(self, Py_ssize_t i) noexcept nogil:
        """Lengthen a neighbour's project, or begin one that is long enough."""
        cdef Move move = Move(i, i, -1, -1)
        cdef double length = self.entries.length[self.first + i]
        cdef bint forwards = self.random() < 0.5
        if self.random() < 0.6:
            move.gained = self.job_beside(move)
        if move.gained >= 0:
            length, forwards = INFINITY, self.has(i - 1, move.gained)
        else:
            move.gained = self.any_job(self.any_entry(i))
        while move.gained >= 0 and (
            length < self.entries.least_length[move.gained] or self.random() < 0.5
        ):
            i += 1 if forwards else -1
            if not 0 <= i < self.size:
                break
            move.first, move.last = min(move.first, i), max(move.last, i)
            length += self.entries.length[self.first + i]
        return move

    cdef inline void reward(self, Py_ssize_t i) noexcept nogil:
        """Lower the toll on each job of place `i` by the set-up that sharing it saves."""
        cdef Py_ssize_t at, job
        if 0 <= i < self.size:
            i += self.first
            for at in range(
                self.entries.job_start[self.trial[i]], self.entries.job_start[self.trial[i] + 1]
            ):
                job = self.entries.jobs[at] >> 1
                self.toll[job] -= self.charge[job]

    cdef Py_ssize_t entry_for(self, Py_ssize_t i, Move move, double inertia) noexcept nogil:
        """Return the entry that best carries out the move at place `i`, or -1.

        Any other job that it changes costs `inertia`, or the barrier if it has a least length.
        """
        cdef Py_ssize_t place = self.first + i
        cdef Py_ssize_t own = self.path[place]
        cdef Py_ssize_t cell = place * self.entries.job_count + move.gained
        cdef Py_ssize_t first = self.entries.start[place]
        cdef Py_ssize_t stop = self.entries.start[place + 1]
        cdef Py_ssize_t chosen = -1
        cdef Py_ssize_t k, entry, at, job
        cdef double least = INFINITY
        cdef double value
        cdef double* toll = &self.toll[0]
        if move.gained >= 0:
            first, stop = self.with_job_start[cell], self.with_job_start[cell + 1]
        if first == stop:
            return -1
        for job in range(self.entries.job_count):
            toll[job] = self.barrier if self.entries.least_length[job] > 0 else inertia
        for at in range(self.entries.job_start[own], self.entries.job_start[own + 1]):
            toll[self.entries.jobs[at] >> 1] *= -1.0
        self.reward(i - 1)
        self.reward(i + 1)
        if move.lost >= 0:
            toll[move.lost] = INFINITY
        for k in range(first, stop):
            entry = self.with_job[k] if move.gained >= 0 else k
            value = self.value[entry]
            for at in range(self.entries.job_start[entry], self.entries.job_start[entry + 1]):
                job = self.entries.jobs[at] >> 1
                value += toll[job] + self.charge[job]
            if value < least:
                chosen, least = entry, value
        self.work += CHANGED_PLACE_WORK + self.entries.job_count + 12 * (stop - first)
        return chosen

    cdef int try_move(self, double temperature) except -1 nogil:
        cdef Py_ssize_t place = self.below(self.path.shape[0])
        cdef Py_ssize_t i, entry
        cdef double inertia = self.barrier / 16 if self.random() < 0.6 else 0.0
        cdef int32_t job = self.any_job(self.path[place])
        cdef Move move
        self.work += MOVE_WORK
        self.take_up(self.chain_of[place])
        i = place - self.first
        if job >= 0 and self.random() < 0.7:
            move = self.change_project(i, job)
        else:
            move = self.add_project(i)
        if move.gained < 0 and move.lost < 0:
            self.trial[place] = self.any_entry(i)
        else:
            for i in range(move.first, move.last + 1):
                entry = self.entry_for(i, move, inertia)
                if entry >= 0:
                    self.trial[self.first + i] = entry
        self.settle(move, -temperature * lane_log(self.random()))
        return 0

    cdef inline double penalty(self, Py_ssize_t row, double change) noexcept nogil:
        cdef double overrun = self.overrun[row] + change
        cdef double strain = max(overrun + self.softness * self.duals[row], 0.0)
        return strain * strain / (2 * self.softness) + self.fine * max(overrun, 0.0)

    cdef int settle(self, Move move, double tolerated) except -1 nogil:
        """Take the trial entries if they are worse by no more than this; else put them back."""
        cdef Py_ssize_t rows = self.entries.row_count
        cdef double* change = &self.change[0]  # of each row's use, and last of the cost
        cdef double worse
        cdef Py_ssize_t row, place
        cdef bint fits = True
        cdef bint is_taken = self.add_up_change(move)
        if is_taken:
            worse = change[rows]
            for row in range(rows):
                change[row] *= self.row_weight[row]
                if change[row] != 0.0:
                    worse += self.penalty(row, change[row]) - self.penalty(row, 0.0)
            is_taken = worse <= tolerated
        for place in range(self.first + move.first, self.first + move.last + 1):
            if is_taken:
                self.path[place] = self.trial[place]
            self.trial[place] = self.path[place]
        if is_taken:
            self.cost += change[rows]
            for row in range(rows):
                self.overrun[row] += change[row]
                fits &= self.overrun[row] <= 0.0
            if fits and self.cost < self.best_cost:
                self.best_cost = self.cost
                memcpy(&self.best[0], &self.path[0], self.path.shape[0] * sizeof(int32_t))
        return 0

    cdef int add_up_change(self, Move move) except -1 nogil:
        """Fill `change`. Return false if nothing changes, or a project would be too short."""
        cdef Py_ssize_t count = 0
        cdef Py_ssize_t place, at
        cdef bint differs = False
        cdef bint allowed = True
        for at in range(self.entries.row_count + 1):
            self.change[at] = 0.0
        for place in range(self.first + move.first, self.first + move.last + 1):
            if self.trial[place] != self.path[place]:
                differs = True
                count = self.add_entry(self.trial[place], self.path[place], 1.0, count)
                count = self.add_entry(self.path[place], self.trial[place], -1.0, count)
        for at in range(count):
            self.is_changed[self.changed[at]] = False
            allowed = allowed and self.add_setups(self.changed[at], move)
        self.work += 3 * self.entries.row_count
        return differs and allowed

    cdef inline Py_ssize_t add_entry(
        self, Py_ssize_t entry, Py_ssize_t other, double sign, Py_ssize_t count
    ) noexcept nogil:
        """Also list, after the first `count`, its jobs that the other lacks; return the count."""
        cdef Py_ssize_t at
        cdef int32_t job
        self.change[self.entries.row_count] += sign * self.entries.cost[entry]
        for at in range(self.entries.use_start[entry], self.entries.use_start[entry + 1]):
            self.change[self.entries.rows[at]] += sign * self.entries.amounts[at]
        for at in range(self.entries.job_start[entry], self.entries.job_start[entry + 1]):
            job = self.entries.jobs[at] >> 1
            if not self.is_changed[job] and self.entries.find(other, job) < 0:
                self.is_changed[job], self.changed[count] = True, job
                count += 1
        return count

    cdef int add_setups(self, int32_t job, Move move) except -1 nogil:
        """Add the change in one job's set-ups; false if a project would be too short."""
        cdef Py_ssize_t first = move.first
        cdef Py_ssize_t last = move.last
        cdef Py_ssize_t i
        cdef const int32_t* path
        cdef double sign
        while self.has(first - 1, job):
            first -= 1
        while self.has(last + 1, job):
            last += 1
        if self.ring and (first == 0 or last == self.size - 1):
            first, last = 0, self.size - 1
        for sign in (1.0, -1.0):
            path = &self.trial[self.first] if sign > 0 else &self.path[self.first]
            self.share_count = 0
            for i in range(first, last + 1):
                if self.entries.find(path[i], job) >= 0 and self.begins_project(path, i, job):
                    if not self.share_project(path, i, job):
                        return False
            self.change[self.entries.row_count] += self.pay_shares(sign, &self.change[0])
        self.work += 50 * (last + 1 - first)
        return True
