# One year of a section: wear, the choice of work, and what follows. Every rule on a single
# section is applied here, for the search and for given schedules alike.

# What can bar a year's choice. A trace sets the bit 1 << rule.
cpdef enum Rule:
    COMMITTED
    LOCK
    MIN_INTERVAL
    FAMILIES
    MIN_CONDITION
    MAX_CONDITION
    WHEN_FALSE
    MINIMUM
    NO_VALUE  # a formula has no finite value, or the price is negative

cdef enum:
    RULE_COUNT = NO_VALUE + 1
    NO_WORK = 0  # an action is this, or 1 more than the treatment's index

# Larger values count as not finite, so that no sum of them overflows.
LARGEST_VALUE = 1e100
cdef double LARGEST = LARGEST_VALUE


@cython.final
cdef class Rules:
    """The rules that are plain numbers. Condition bounds come with their tolerance applied.

    Section i has the committed jobs `job_start[i]` to `job_start[i + 1]`: each a row (year,
    action, lock) of `jobs`, with its own cost or NaN. It was surveyed `years_since_survey[i]`
    before the plan. Either array is None if no section needs it.
    """

    cdef Py_ssize_t years, treatments
    cdef double minimum
    cdef const double[::1] lowest, highest, job_cost
    cdef const int32_t[::1] interval, years_since_survey
    cdef const int64_t[::1] job_start
    cdef const int32_t[:, ::1] jobs
    cdef bint has_jobs, has_old_surveys

    def __init__(
        self, Py_ssize_t years, double minimum, lowest, highest, interval, job_start, jobs,
        job_cost, years_since_survey,
    ):
        self.years, self.treatments, self.minimum = years, len(interval), minimum
        self.lowest, self.highest, self.interval = lowest, highest, interval
        self.job_start, self.jobs, self.job_cost = job_start, jobs, job_cost
        self.years_since_survey = years_since_survey
        self.has_jobs, self.has_old_surveys = job_start is not None, years_since_survey is not None


cdef class Block(Machine):
    """Takes a block of sections through the years.

    A state is a pointer to each of its rows. `before` and `after` are this year's states without
    and with work; they last until the stages that gave them run again. With `intervals`, a lane
    is barred only if every state in its box is.
    """

    cdef Rules rules
    cdef double** before
    cdef double** after
    cdef double[:, :, ::1] held  # a state of the block's own
    cdef Py_ssize_t plane
    cdef double[::1] own_price
    cdef Mask barred[RULE_COUNT]
    # By year: the lanes with committed work, and those that wait for locked work.
    cdef Mask committed[MAX_YEARS]
    cdef Mask locked[MAX_YEARS]
    cdef int64_t[:, ::1] job  # [year, lane], where committed
    # By stage: this year's answer to a steady test, and whether there is one yet.
    cdef uint32_t[:, ::1] answer
    cdef uint8_t[::1] answered

    def __init__(self, Program program, Rules rules, bint intervals=False):
        Machine.__init__(self, program, intervals)
        self.rules = rules
        self.before = <double**>allocate(2 * program.state_size * sizeof(double*))
        self.after = self.before + program.state_size
        self.held = lane_array(2, program.state_size)
        self.own_price = np.empty(LANES + self.high)
        self.job = np.empty((rules.years, LANES), np.int64)
        self.answer = np.empty((program.steady.shape[0], 2), np.uint32)
        self.answered = np.zeros(program.steady.shape[0], np.uint8)

    def __dealloc__(self):
        free(self.before)

    @cython.final
    cdef Mask load(self, const int64_t* sections, Py_ssize_t count) noexcept nogil:
        """Take up to LANES sections to their first year, and return the lanes in use."""
        count = min(count, <Py_ssize_t>LANES)
        self.select(sections, count)
        self.begin()
        return ALL_LANES >> (LANES - count)

    @cython.final
    cdef void select(self, const int64_t* sections, Py_ssize_t count) noexcept nogil:
        """Put these sections in the lanes, with the last one in those that are left."""
        cdef Py_ssize_t lane
        for lane in range(LANES):
            self.section[lane] = sections[min(lane, count - 1)]
        if self.rules.has_jobs:
            self.load_jobs()
        self.run(SECTION, NULL)

    @cython.final
    cdef void load_jobs(self) noexcept nogil:
        cdef Py_ssize_t lane, job, year, earlier
        memset(self.committed, 0, sizeof(self.committed))
        memset(self.locked, 0, sizeof(self.locked))
        for lane in range(LANES):
            for job in range(self.rules.job_start[self.section[lane]],
                             self.rules.job_start[self.section[lane] + 1]):
                year = self.rules.jobs[job, 0]
                self.committed[year] |= LANE_BIT[lane]
                self.job[year, lane] = job
                for earlier in range(year if self.rules.jobs[job, 2] else 0):
                    self.locked[earlier] |= LANE_BIT[lane]

    @cython.final
    cdef void begin(self) noexcept nogil:
        """Set `before` for the first year. An older survey is aged to it without work."""
        cdef Py_ssize_t oldest = 0
        cdef Py_ssize_t lane, year
        cdef Mask surveyed
        for lane in range(LANES if self.rules.has_old_surveys else 0):
            oldest = max(oldest, self.rules.years_since_survey[self.section[lane]])
        self.set_year(-oldest)
        self.take_variables(START, NULL)
        self.settle()
        self.hold(self.after, ALL_LANES)
        for year in range(1 - oldest, 1):
            surveyed = 0
            for lane in range(LANES):
                if self.rules.years_since_survey[self.section[lane]] > -year:
                    surveyed |= LANE_BIT[lane]
            self.set_year(year)
            self.wear(self.after)
            self.hold(self.before, surveyed)
            self.settle()
            self.hold(self.after, ALL_LANES)
        memcpy(self.before, self.after, self.program.state_size * sizeof(double*))

    @cython.final
    cdef void hold(self, double** state, Mask lanes) noexcept nogil:
        """Copy these lanes of a state into the block's own, and make that `after`."""
        cdef double* own
        cdef Py_ssize_t row
        # The state may have rows of the last one held, so two planes take turns.
        self.plane = 1 - self.plane
        for row in range(self.program.state_size):
            own = &self.held[self.plane, row, 0]
            memcpy(own, state[row], ROW_BYTES)
            if lanes != ALL_LANES:
                blend(~lanes, &self.held[1 - self.plane, row, 0], own)
            self.after[row] = own

    @cython.final
    cdef void set_year(self, Py_ssize_t year) noexcept nogil:
        self.year = year
        fill_lanes(self.register[self.program.state_size + 1], year)
        fill_lanes(self.register[self.program.state_size + 1] + self.high, year)
        self.run(YEAR, NULL)
        memset(&self.answered[0], 0, self.answered.shape[0])

    @cython.final
    cdef void wear(self, double** last_year) noexcept nogil:
        """Set `before` from last year's state after work."""
        cdef Py_ssize_t last = self.program.state_size - 1
        cdef Py_ssize_t row
        self.run(WEAR, last_year)
        for row in range(last + 1):
            self.before[row] = (
                self.result(WEAR, row) if row < self.program.variables else last_year[row]
            )
        self.run(CONDITION_BEFORE, self.before)
        self.before[last] = self.result(CONDITION_BEFORE, 0)

    @cython.final
    cdef void take_variables(self, Py_ssize_t stage, double** state) noexcept nogil:
        cdef Py_ssize_t row
        self.run(stage, state)
        for row in range(self.program.variables):
            self.after[row] = self.result(stage, row)

    @cython.final
    cdef inline void treat(self, Py_ssize_t k) noexcept nogil:
        """Set the variables of `after` for treatment k."""
        self.take_variables(EFFECT + STAGES_A_TREATMENT * k, self.before)

    @cython.final
    cdef void settle(self) noexcept nogil:
        """Work out the rest of `after` from its variables."""
        cdef Py_ssize_t last = self.program.state_size - 1
        cdef Py_ssize_t row
        self.run(DERIVE, self.after)
        for row in range(self.program.variables, last):
            self.after[row] = self.result(DERIVE, row - self.program.variables)
        self.run(CONDITION_AFTER, self.after)
        self.after[last] = self.result(CONDITION_AFTER, 0)

    @cython.final
    cdef inline double* work(self) noexcept nogil:
        """Return the row of actions that OUTCOME reads."""
        return self.register[self.program.state_size]

    @cython.final
    cdef Mask test(self, Py_ssize_t stage, Mask lanes) noexcept nogil:
        """Return those of `lanes` where a stage gives 0, and bar those where it has no value."""
        if not self.program.output_count(stage) or not lanes:
            return 0
        if not self.answered[stage]:
            self.run(stage, self.before)
            self.answer[stage, 0] = lanes_between(self.result(stage, 0), 0.0, 0.0)
            if self.high:
                self.answer[stage, 0] &= lanes_between(self.result(stage, 0) + LANES, 0.0, 0.0)
            self.answer[stage, 1] = ~lanes_between(self.result(stage, 0), -LARGEST, LARGEST)
            self.answered[stage] = self.program.steady[stage]
        self.barred[<int>NO_VALUE] |= lanes & self.answer[stage, 1]
        return lanes & self.answer[stage, 0]

    @cython.final
    cdef Mask committed_to(self, Py_ssize_t action) noexcept nogil:
        cdef Mask any_work = self.committed[self.year]
        cdef Mask found = 0
        cdef Py_ssize_t lane
        for lane in range(LANES if any_work else 0):
            if any_work >> lane & 1 and self.rules.jobs[self.job[self.year, lane], 1] == action:
                found |= LANE_BIT[lane]
        return found

    @cython.final
    cdef Mask allows(self, Py_ssize_t k, Mask lanes, Mask waiting, bint every_rule) noexcept nogil:
        """Return those of `lanes` that may have treatment k now; `waiting` are in an interval.

        With `every_rule`, `barred` then has the lanes that each rule stops. Otherwise only
        barred[<int>NO_VALUE] is sure to be set.
        """
        cdef Mask* barred = self.barred
        cdef Mask by_choice = lanes & ~self.committed_to(k + 1)
        cdef In condition = self.before[self.program.state_size - 1]
        cdef Mask stopped
        barred[<int>NO_VALUE] = barred[<int>MIN_CONDITION] = barred[<int>MAX_CONDITION] = 0
        barred[<int>COMMITTED] = by_choice & self.committed[self.year]
        barred[<int>LOCK] = by_choice & self.locked[self.year]
        barred[<int>MIN_INTERVAL] = by_choice & waiting
        barred[<int>FAMILIES] = self.test(SUITS + STAGES_A_TREATMENT * k, lanes)
        stopped = barred[<int>COMMITTED] | barred[<int>LOCK] | barred[<int>MIN_INTERVAL]
        stopped |= barred[<int>FAMILIES]
        if stopped == lanes and not every_rule:
            return 0
        if self.rules.lowest[k] > -INFINITY:
            barred[<int>MIN_CONDITION] = (
                by_choice & ~lanes_between(condition + self.high, self.rules.lowest[k], INFINITY)
            )
        if self.rules.highest[k] < INFINITY:
            barred[<int>MAX_CONDITION] = (
                by_choice & ~lanes_between(condition, -INFINITY, self.rules.highest[k])
            )
        stopped |= barred[<int>MIN_CONDITION] | barred[<int>MAX_CONDITION]
        barred[<int>WHEN_FALSE] = self.test(
            WHEN + STAGES_A_TREATMENT * k, by_choice if every_rule else by_choice & ~stopped
        )
        barred[<int>NO_VALUE] &= ~stopped
        return lanes & ~(stopped | barred[<int>WHEN_FALSE])

    @cython.final
    cdef const double* price(self, Py_ssize_t k) noexcept nogil:
        """Return what treatment k costs now. Committed work may have a cost of its own."""
        cdef Py_ssize_t stage = PRICE + STAGES_A_TREATMENT * k
        cdef Mask committed = self.committed_to(k + 1)
        cdef Py_ssize_t lane
        cdef double cost
        self.run(stage, self.before)
        if not committed:
            return self.result(stage, 0)
        memcpy(&self.own_price[0], self.result(stage, 0), 8 * (LANES + self.high))
        for lane in range(LANES):
            if committed >> lane & 1:
                cost = self.rules.job_cost[self.job[self.year, lane]]
                if cost == cost:
                    self.own_price[lane] = self.own_price[lane + self.high] = cost
        return &self.own_price[0]

    @cython.final
    cdef inline Mask too_low(self, double** state) noexcept nogil:
        if self.rules.minimum == -INFINITY:
            return 0
        return lanes_between(
            state[self.program.state_size - 1] + self.high, -INFINITY, self.rules.minimum
        )

    @cython.final
    cdef Mask without_value(self, double** state) noexcept nogil:
        """Return the lanes where the condition, or the OUTCOME just run, is not finite."""
        cdef Mask finite = lanes_between(state[self.program.state_size - 1], -LARGEST, LARGEST)
        cdef Py_ssize_t row
        for row in range(self.program.output_count(OUTCOME)):
            finite &= lanes_between(self.result(OUTCOME, row), -LARGEST, LARGEST)
        return ~finite
