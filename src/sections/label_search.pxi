# Each section's best schedules, without listing its states: boxes and labels in turn, each time
# with more of both, until the best schedule is proven or the effort allowed is spent.

# A floor this near to a value, in proportion, differs only by the order of its sum.
cdef double SUM_NOISE = 1e-14

cdef enum:
    # Owners share a search for labels, so that the lanes are full, up to about this many labels.
    LABELS_A_YEAR = 512
    FIRST_LABELS = 4

cdef struct Effort:
    # A width is the most boxes that a level has in one year. Those "a section" are multiplied by
    # the count of sections that share the boxes.
    double first_width, first_width_a_section
    double first_beam, first_beam_a_kind  # the second is shared out among its sections
    double growth  # of the width and the beam, from one level to the next
    double proving_work_a_section, listing_work_a_section  # no level is begun that would pass it
    double work_alone  # about what proving a section takes with boxes of its own
    double listing_beam
    double most_width  # that memory allows


@cython.final
cdef class LabelSearch:
    """One instance serves one thread. `tick` is called now and then, and may raise.

    Work is counted: `block_work` for running the program on exact values, and so much for each
    child of a box or a label.
    """

    cdef Boxes boxes
    cdef Labels labels
    cdef Effort effort
    cdef Buffer owner_store
    cdef const double* starts
    cdef Py_ssize_t years, most, longest_wait
    cdef double slack
    cdef double[::1] value, floor, left_out
    cdef double[:, ::1] excess
    cdef int64_t[::1] listed

    def __init__(self, program, Rules rules, tick, block_work, box_work, label_work):
        self.boxes = Boxes(program, rules, tick, 2 * block_work, box_work)
        self.labels = Labels(program, rules, self.boxes, tick, block_work, label_work)
        self.years, self.longest_wait = rules.years, max(rules.interval, default=1)

    def __dealloc__(self):
        free(self.owner_store.allocated)

    cdef first_states(self, const int64_t[::1] sections):
        """Return each section's state before the first year's work: its variables come first."""
        cdef Py_ssize_t size = self.labels.program.state_size
        cdef Py_ssize_t at, row
        result = np.empty((sections.shape[0], size))
        cdef double[:, ::1] states = result
        with nogil:
            for at in range(sections.shape[0]):
                if at % LANES == 0:
                    self.labels.load(&sections[at], sections.shape[0] - at)
                for row in range(size):
                    states[at, row] = self.labels.before[row][at % LANES]
        return result

    def search(
        self,
        Charges charges,
        Effort effort,
        const int64_t[::1] sections,
        const int64_t[::1] kind_start,
        const double[::1] size,
        const double[::1] tolerance,
        const uint8_t[::1] is_known,
        uint8_t[:, :, ::1] actions,
        double[::1] value,
        double[::1] floor,
        int64_t[::1] listed,
        double slack=0.0,
        double[:, ::1] excess=None,
        double[::1] left_out=None,
    ):
        """Find each section's best schedule, its `value` and a `floor` within its `tolerance`.

        The sections from one `kind_start` to the next differ only in their first state and in
        their `size`, with which all their costs grow. `actions[j, 0]` holds a schedule to try if
        `is_known[j]`. With `excess`, all of `actions[j]` takes schedules within `slack` of the
        best, and `left_out` is a floor under the excess of any other. `listed` counts them.
        Returns the work done.
        """
        cdef const double[:, ::1] starts = self.first_states(sections)
        cdef Py_ssize_t kind, at, first, stop
        cdef Owner* owners = <Owner*>reserve(&self.owner_store, sections.shape[0] * sizeof(Owner))
        self.boxes.charges = self.labels.charges = charges
        self.effort, self.starts = effort, &starts[0, 0]
        self.value, self.floor, self.listed = value, floor, listed
        self.slack, self.excess, self.left_out = slack, excess, left_out
        self.most = 0 if excess is None else actions.shape[1]
        self.boxes.work_done = self.labels.work_done = 0.0
        with nogil:
            for at in range(sections.shape[0]):
                owners[at].section, owners[at].place = sections[at], at
                owners[at].floor, owners[at].scale = NO_FLOOR, 1.0
                owners[at].schedule, owners[at].has_schedule = &actions[at, 0, 0], is_known[at]
            for kind in range(kind_start.shape[0] - 1):
                first, stop = kind_start[kind], kind_start[kind + 1]
                first += self.search_kind(owners + first, stop - first, &size[0], &tolerance[0])
                for at in range(first, stop):
                    self.search_kind(owners + at, 1, &size[0], &tolerance[0])
        return self.work_done()

    cdef inline double work_done(self) noexcept nogil:
        return self.boxes.work_done + self.labels.work_done

    cdef bint can_go_on(self, double level_start, double allowed, double width) noexcept nogil:
        """Whether one more level fits in the work `allowed`, judging by the one just done."""
        cdef double foreseen = self.effort.growth * (self.work_done() - level_start)
        return self.work_done() + foreseen <= allowed and width < self.effort.most_width

    cdef Py_ssize_t search_kind(
        self, Owner* owners, Py_ssize_t count, const double* size, const double* tolerance
    ) except -1 nogil:
        """Search owners over shared boxes, and return how many are done. The rest, which come
        last, need boxes of their own: sharing does not pay, or they are so large that a cap on
        prices bars jobs that the boxes allow.
        """
        cdef Py_ssize_t unproven = count
        cdef double width = self.effort.first_width + self.effort.first_width_a_section * count
        cdef double beam = self.effort.first_beam + self.effort.first_beam_a_kind / count
        cdef double allowed = self.work_done() + self.effort.proving_work_a_section * count
        cdef double level_start
        cdef bint is_shared = count > 1
        cdef bint is_last, parts
        cdef Py_ssize_t at
        cdef Owner* owner
        self.start_kind(owners, count, size, tolerance)
        # A few labels without floors show the variables' ranges.
        self.find_best(owners, min(count, <Py_ssize_t>LANES), max(FIRST_LABELS // count, 1))
        while unproven:
            width, level_start = lesser(width, self.effort.most_width), self.work_done()
            self.refine(owners, unproven, width)
            self.find_best(owners, unproven, <Py_ssize_t>beam)
            parts = is_shared and self.is_better_alone(owners, unproven, level_start, width)
            is_last = not self.can_go_on(level_start, allowed, width)
            for at in range(unproven - 1, -1, -1):
                owner = &owners[at]
                if is_proven(owner) or (is_last and not parts and self.may_end(owner, width)):
                    unproven -= 1
                    owners[at], owners[unproven] = owners[unproven], owners[at]
                elif parts or (is_shared and owner.met_cap):
                    unproven, count = unproven - 1, count - 1
                    owners[at], owners[unproven] = owners[unproven], owners[at]
                    owners[unproven], owners[count] = owners[count], owners[unproven]
            width, beam = width * self.effort.growth, beam * self.effort.growth
        if self.most:
            self.list_near_best(owners, count, width, beam / self.effort.growth)
        for at in range(count):
            owner = &owners[at]
            self.value[owner.place] = owner.value * owner.scale
            self.floor[owner.place] = lesser(owner.floor, owner.value) * owner.scale
            if not self.most:
                self.listed[owner.place] = owner.value < INFINITY
        return count

    cdef int start_kind(
        self, Owner* owners, Py_ssize_t count, const double* size, const double* tolerance
    ) except -1 nogil:
        cdef Py_ssize_t at
        cdef Owner* owner
        self.boxes.select(&owners.section, 1)
        self.labels.select(&owners.section, 1)
        self.boxes.zone = self.labels.zone = self.labels.charges.zone[owners.section]
        self.boxes.forget()
        self.labels.forget_ranges()
        for at in range(count):
            owner = &owners[at]
            owner.floor *= owner.scale  # one that shared boxes gave still holds
            owner.scale = size[owner.place] / size[owners.place] if at else 1.0
            owner.tolerance = tolerance[owner.place] / owner.scale
            owner.value = owner.limit = INFINITY
            owner.root, owner.met_cap = UNKNOWN, False
        return 0

    cdef bint may_end(self, const Owner* owner, double width) noexcept nogil:
        """An owner with no schedule yet gets all the width that there is."""
        return owner.value < INFINITY or width >= self.effort.most_width

    cdef bint is_better_alone(
        self, const Owner* owners, Py_ssize_t count, double level_start, double width
    ) noexcept nogil:
        """Sections whose first states differ in many variables have few states in common."""
        cdef double alone = 0.0
        cdef Py_ssize_t at
        for at in range(count):
            alone += self.effort.work_alone * (not is_proven(&owners[at]))
        return (
            self.effort.work_alone <= self.effort.proving_work_a_section
            and not self.can_go_on(level_start, self.work_done() + alone, width)
        )

    cdef int refine(self, Owner* owners, Py_ssize_t count, double width) except -1 nogil:
        """Add a level of boxes, which splits each variable's range about equally often."""
        cdef Py_ssize_t variables = self.labels.program.variables
        cdef Py_ssize_t row
        cdef double spread
        for row in range(variables):
            spread = self.labels.range_of(row)
            self.boxes.weight[row] = 1.0 / spread if spread > 1e-100 else 1.0
        self.boxes.weight[variables] = 1.0 / self.longest_wait
        return self.boxes.refine(owners, count, self.starts, <Py_ssize_t>width)

    cdef int find_best(self, Owner* owners, Py_ssize_t count, Py_ssize_t beam) except -1 nogil:
        """Lower these owners' values and raise their floors."""
        cdef Py_ssize_t together = max(LABELS_A_YEAR // beam, 1)
        cdef Py_ssize_t at, found
        cdef Ranked* ranked
        cdef Owner* owner
        for at in range(count):
            if at % together == 0:
                self.labels.search(owners + at, min(together, count - at), self.starts, beam, False)
            owner = &owners[at]
            ranked = self.labels.finished(at % together, 1, &found)
            if found and ranked.total < owner.value:
                self.labels.write_finished(ranked[0], owner.schedule)
                owner.value, owner.has_schedule = ranked.total, True
                owner.limit = owner.value - SUM_NOISE * fabs(owner.value) - 5e-324
            owner.floor = greater(owner.floor, owner.dropped)
            if owner.floor >= owner.limit:
                owner.floor = owner.value
        return 0

    cdef int list_near_best(
        self, Owner* owners, Py_ssize_t count, double width, double beam
    ) except -1 nogil:
        """List each owner's best schedules, with finer boxes while its list is in doubt."""
        cdef double level_start = self.work_done()
        cdef double allowed = level_start + self.effort.listing_work_a_section * count
        cdef Py_ssize_t at, together
        for at in range(count):
            owners[at].limit = owners[at].value + self.slack / owners[at].scale
        beam = greater(beam, self.effort.listing_beam)
        while True:
            together = max(LABELS_A_YEAR // <Py_ssize_t>beam, 1)
            for at in range(count):
                if at % together == 0:
                    self.labels.search(
                        owners + at, min(together, count - at), self.starts, <Py_ssize_t>beam, True
                    )
                self.write_list(&owners[at], at % together)
            for at in range(count - 1, -1, -1):
                if owners[at].dropped >= owners[at].limit:
                    count -= 1
                    owners[at], owners[count] = owners[count], owners[at]
            if not count or not self.can_go_on(level_start, allowed, width):
                return 0
            level_start = self.work_done()
            self.refine(owners, count, width)
            width, beam = width * self.effort.growth, greater(beam, width)

    cdef void write_list(self, Owner* owner, Py_ssize_t place_in_search) noexcept nogil:
        cdef Py_ssize_t found, at
        cdef Ranked* ranked = self.labels.finished(place_in_search, self.most + 1, &found)
        cdef Py_ssize_t listed = 0
        cdef double left_out = owner.dropped
        owner.value = ranked.total if found else INFINITY
        for at in range(min(found, self.most + 1)):
            if at == self.most or (ranked[at].total - owner.value) * owner.scale > self.slack:
                left_out = lesser(left_out, ranked[at].total)
                owner.limit = lesser(owner.limit, ranked[at].total)
                break
            self.labels.write_finished(ranked[at], owner.schedule + at * self.years)
            self.excess[owner.place, at] = (ranked[at].total - owner.value) * owner.scale
            listed += 1
        owner.floor = greater(owner.floor, lesser(owner.dropped, owner.value))
        self.listed[owner.place] = listed
        self.left_out[owner.place] = (
            (greater(left_out, owner.floor) - owner.value) * owner.scale if found else INFINITY
        )


cdef inline bint is_proven(const Owner* owner) noexcept nogil:
    return owner.floor >= owner.value - owner.tolerance
