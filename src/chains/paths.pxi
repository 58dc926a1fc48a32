# What a given path costs and uses, with the set-ups of its projects.


cdef struct Share:
    int64_t cell  # zone * jobs + job
    double fraction  # of one set-up


cdef class Entries:
    """Every place's schedules, and what a set-up costs and uses.

    An entry lists only the jobs that have a set-up or a least length, in rising order, each as
    2 * job, plus 1 if it is committed. A set-up's use is listed by zone and then job.
    """

    cdef const double[::1] length, cost, amounts, setup_cost, setup_amounts, least_length
    cdef const int64_t[::1] start, job_start, use_start, setup_start
    cdef const int32_t[::1] zone, jobs, rows, setup_rows
    cdef Py_ssize_t job_count, row_count

    def __init__(
        self, length, zone, start, job_start, jobs, cost, use, least_length, setup_cost, setup_use,
        Py_ssize_t row_count,
    ):
        self.length, self.zone, self.start = length, zone, start
        self.job_start, self.jobs, self.cost = job_start, jobs, cost
        self.use_start, self.rows, self.amounts = use
        self.least_length, self.setup_cost = least_length, setup_cost
        self.setup_start, self.setup_rows, self.setup_amounts = setup_use
        self.job_count, self.row_count = self.setup_cost.shape[0], row_count

    cdef inline int32_t find(self, Py_ssize_t entry, int32_t job) noexcept nogil:
        """Return the job as the entry lists it, or -1."""
        cdef Py_ssize_t at
        for at in range(self.job_start[entry], self.job_start[entry + 1]):
            if self.jobs[at] >> 1 == job:
                return self.jobs[at]
        return -1


cdef class Paths:
    """Costs paths. One thread at a time may use it."""

    cdef Entries entries
    cdef const int64_t[::1] chain_start
    cdef const uint8_t[::1] is_ring
    cdef Py_ssize_t first, size  # the chain in hand
    cdef bint ring
    cdef Share* shares
    cdef Py_ssize_t share_count, share_room

    def __init__(self, Entries entries, chain_start, is_ring):
        self.entries, self.chain_start, self.is_ring = entries, chain_start, is_ring

    def __dealloc__(self):
        free(self.shares)

    cdef inline void take_up(self, Py_ssize_t chain) noexcept nogil:
        self.first = self.chain_start[chain]
        self.size = self.chain_start[chain + 1] - self.first
        self.ring = self.is_ring[chain]

    def tally(
        self,
        const int64_t[::1] chains,
        const int32_t[::1] store,
        const int64_t[::1] offset,
        double[::1] cost,
        int64_t[::1] start,
        int32_t[::1] rows,
        double[::1] amounts,
    ):
        """Write the cost and sparse use of the paths that begin at each `offset` of `store`.

        A path with a project that is too short costs infinity.
        """
        cdef double[::1] used = np.zeros(self.entries.row_count + 1)
        cdef Py_ssize_t count = 0
        cdef Py_ssize_t path, row
        with nogil:
            for path in range(chains.shape[0]):
                self.take_up(chains[path])
                cost[path] = self.add_up(&store[offset[path]], &used[0])
                start[path] = count
                for row in range(self.entries.row_count):
                    if used[row] != 0.0:
                        rows[count], amounts[count] = row, used[row]
                        used[row] = 0.0
                        count += 1
            start[chains.shape[0]] = count

    cdef double add_up(self, const int32_t* path, double* used) except? -1 nogil:
        cdef double cost = 0.0 if self.share_out(path) else INFINITY
        cdef Py_ssize_t i, at
        for i in range(self.size):
            cost += self.entries.cost[path[i]]
            for at in range(self.entries.use_start[path[i]], self.entries.use_start[path[i] + 1]):
                used[self.entries.rows[at]] += self.entries.amounts[at]
        return cost + self.pay_shares(1.0, used)

    cdef double pay_shares(self, double times, double* used) noexcept nogil:
        """Add the use of the listed shares, so many times; return their cost."""
        cdef double cost = 0.0
        cdef double part
        cdef Py_ssize_t i, at, cell
        for i in range(self.share_count):
            cell, part = self.shares[i].cell, times * self.shares[i].fraction
            cost += part * self.entries.setup_cost[cell % self.entries.job_count]
            for at in range(self.entries.setup_start[cell], self.entries.setup_start[cell + 1]):
                used[self.entries.setup_rows[at]] += part * self.entries.setup_amounts[at]
        return cost

    cdef int share_out(self, const int32_t* path) except -1 nogil:
        """List each zone's share of each set-up. Return whether all projects are long enough."""
        cdef bint allowed = True
        cdef Py_ssize_t i, at
        cdef int32_t job
        self.share_count = 0
        for i in range(self.size):
            for at in range(self.entries.job_start[path[i]], self.entries.job_start[path[i] + 1]):
                job = self.entries.jobs[at] >> 1
                if self.begins_project(path, i, job):
                    allowed &= self.share_project(path, i, job)
        return allowed

    cdef bint begins_project(self, const int32_t* path, Py_ssize_t i, int32_t job) noexcept nogil:
        if i:
            return self.entries.find(path[i - 1], job) < 0
        if not self.ring or self.entries.find(path[self.size - 1], job) < 0:
            return True
        for i in range(self.size):
            if self.entries.find(path[i], job) < 0:
                return False
        return True  # it goes all the way round

    cdef int share_project(self, const int32_t* path, Py_ssize_t i, int32_t job) except -1 nogil:
        cdef Py_ssize_t opened = self.share_count
        cdef double length = 0.0
        cdef bint committed = False
        cdef int32_t listed
        cdef int64_t cell
        cdef Py_ssize_t _
        reserve(<void**>&self.shares, &self.share_room, opened + self.size, sizeof(Share))
        for _ in range(self.size if self.ring else self.size - i):
            listed = self.entries.find(path[i], job)
            if listed < 0:
                break
            committed |= listed & 1
            cell = self.entries.zone[self.first + i] * self.entries.job_count + job
            if self.share_count == opened or self.shares[self.share_count - 1].cell != cell:
                self.shares[self.share_count] = Share(cell, 0.0)
                self.share_count += 1
            self.shares[self.share_count - 1].fraction += self.entries.length[self.first + i]
            length += self.entries.length[self.first + i]
            i = i + 1 if i + 1 < self.size else 0
        for i in range(opened, self.share_count):
            self.shares[i].fraction /= length
        return committed or length >= self.entries.least_length[job]
