# A beam search over exact states, led by the floors of the boxes.
#
# A label is a schedule so far. It follows its actions through the boxes, so it always has a floor
# under its cost to go. Each year, an owner keeps the labels of least cost and floor. No schedule
# that it did not reach costs less than the least cost and floor of those that it dropped.

cdef struct Ranked:
    double total  # cost and floor
    int32_t child

cdef struct Step:
    int32_t parent  # the step before
    int32_t action

cdef enum:
    RANKED, OWNER_STARTS, TWINS, TRAIL
    LABEL_STORE_COUNT


@cython.final
cdef class Labels(Stepper):
    cdef Buffer store[LABEL_STORE_COUNT]
    cdef double[:, :, ::1] seen  # [variable]: the least and the greatest value met, by lane
    cdef Py_ssize_t owner_count
    cdef Py_ssize_t steps, first_step  # in the trail: all so far, and that of the first parent

    def __init__(self, Program program, Rules rules, Boxes boxes, tick, block_work, child_work):
        Stepper.__init__(self, program, rules, False, tick, block_work, child_work)
        self.diagram = &boxes.levels
        self.seen = lane_array(program.state_size, 2)

    def __dealloc__(self):
        for index in range(<Py_ssize_t>LABEL_STORE_COUNT):
            free(self.store[index].allocated)

    cdef int search(
        self, Owner* owners, Py_ssize_t count, const double* starts, Py_ssize_t beam, bint lists
    ) except -1 nogil:
        """Take these owners through the years, and leave their whole schedules for `finished`.

        Unless it `lists` schedules, only the cheapest way to each state is followed.
        """
        cdef Py_ssize_t size = self.program.state_size
        cdef Py_ssize_t at, row, year
        cdef bint pins
        self.owners, self.owner_count = owners, count
        self.make_room(&self.parents, count)
        self.parents.count, self.first_step, self.steps = count, 0, count
        for at in range(count):
            pins = owners[at].has_schedule and (lists or owners[at].value == INFINITY)
            nodes_of(&self.parents)[at] = Node(0.0, 0.0, owners[at].root, 0, at, 0, 0, pins)
            owners[at].dropped = INFINITY
            for row in range(size):
                self.first_row(&self.parents, at)[row * LANES] = (
                    starts[owners[at].place * size + row]
                )
        for year in range(self.rules.years):
            self.step(year)
            self.note_ranges()
            if not lists:
                self.drop_twins()
            self.rank()
            if not self.children.count or year + 1 == self.rules.years:
                break
            self.keep_best(beam)
        return 0

    cdef void forget_ranges(self) noexcept nogil:
        cdef Py_ssize_t row
        for row in range(self.program.variables):
            fill_lanes(&self.seen[row, 0, 0], LARGEST)
            fill_lanes(&self.seen[row, 1, 0], -LARGEST)

    cdef void note_ranges(self) noexcept nogil:
        cdef Py_ssize_t block, row
        for block in range((self.children.count + LANES - 1) // LANES):
            for row in range(self.program.variables):
                widen(self.first_row(&self.children, block * LANES) + row * LANES,
                      &self.seen[row, 0, 0])

    cdef double range_of(self, Py_ssize_t variable) noexcept nogil:
        """Return how far apart the values of a variable have been."""
        cdef double low = LARGEST
        cdef double high = -LARGEST
        cdef Py_ssize_t lane
        for lane in range(LANES):
            low = lesser(self.seen[variable, 0, lane], low)
            high = greater(self.seen[variable, 1, lane], high)
        return high - low

    cdef void choose_actions(self, Py_ssize_t parent, Mask lane, Mask* wanted) noexcept nogil:
        cdef const Node* label = nodes_of(&self.parents) + parent
        cdef Owner* owner = &self.owners[label.owner]
        cdef const double* through = self.diagram.through + label.box * self.diagram.actions
        cdef double limit = lesser(owner.limit, DBL_MAX)
        cdef double dropped = owner.dropped
        cdef Py_ssize_t pinned = owner.schedule[self.year] if label.is_pinned else -1
        cdef Py_ssize_t action
        cdef double total
        cdef bint follows
        for action in range(self.diagram.actions):
            total = label.cost + through[action]
            follows = (total <= limit) | ((action == pinned) & (total < INFINITY))
            wanted[action] |= lane & -<Mask>follows
            dropped = lesser(chosen(-<uint64_t>follows, INFINITY, total), dropped)
        owner.dropped = dropped

    cdef int no_value(self, Py_ssize_t parent, Py_ssize_t action) except -1 nogil:
        cdef uint8_t actions[MAX_YEARS]
        self.write_schedule(parent, action, actions)
        with gil:
            raise NoValue(
                self.owners[nodes_of(&self.parents)[parent].owner].section,
                np.array([actions[year] for year in range(self.year + 1)], np.uint8),
            )

    cdef void write_schedule(
        self, Py_ssize_t parent, Py_ssize_t action, uint8_t* actions
    ) noexcept nogil:
        """Write the actions that led to a parent, and then this year's."""
        cdef const Step* trail = <Step*>self.store[TRAIL].data
        cdef Py_ssize_t step = self.first_step + parent
        cdef Py_ssize_t year
        actions[self.year] = action
        for year in range(self.year - 1, -1, -1):
            actions[year], step = trail[step].action, trail[step].parent

    cdef int drop_twins(self) except -1 nogil:
        """Of an owner's children in the same state, keep only the cheapest."""
        cdef Node* child = nodes_of(&self.children)
        cdef Py_ssize_t slots = 16
        cdef Py_ssize_t at, slot, row, twin
        cdef int32_t* child_at
        cdef const double* rows
        cdef uint64_t digest
        while slots < 2 * self.children.count:
            slots *= 2
        child_at = <int32_t*>reserve(&self.store[TWINS], 4 * slots)
        memset(child_at, 0, 4 * slots)
        for at in range(self.children.count):
            if child[at].cost == INFINITY:
                continue
            rows, digest = self.first_row(&self.children, at), 256 * child[at].owner
            digest += child[at].free_from
            for row in range(self.program.variables):
                digest = spread_bits(digest ^ bits_of(rows[row * LANES]))
            slot = (spread_bits(digest) >> 32) & (slots - 1)
            while child_at[slot] and not self.are_twins(at, child_at[slot] - 1):
                slot = (slot + 1) & (slots - 1)
            twin = child_at[slot] - 1
            if twin < 0:
                child_at[slot] = at + 1
                continue
            # Both boxes hold the state, so the higher floor is true of it.
            if self.diagram.floor[child[at].box] > self.diagram.floor[child[twin].box]:
                child[twin].box = child[at].box
            if child[at].cost < child[twin].cost:
                child[twin].cost, child[twin].action = child[at].cost, child[at].action
                child[twin].parent = child[at].parent
            child[twin].is_pinned |= child[at].is_pinned
            child[at].cost = INFINITY
        return 0

    cdef inline bint are_twins(self, Py_ssize_t one, Py_ssize_t other) noexcept nogil:
        cdef const Node* child = nodes_of(&self.children)
        cdef const double* own = self.first_row(&self.children, one)
        cdef const double* others = self.first_row(&self.children, other)
        cdef Py_ssize_t row
        for row in range(self.program.variables):
            if bits_of(own[row * LANES]) != bits_of(others[row * LANES]):
                return False
        return (
            child[one].owner == child[other].owner
            and child[one].free_from == child[other].free_from
        )

    cdef int rank(self) except -1 nogil:
        """List the children that are within their limits, owner by owner."""
        cdef Node* child = nodes_of(&self.children)
        cdef Ranked* ranked = <Ranked*>reserve(
            &self.store[RANKED], self.children.count * sizeof(Ranked)
        )
        cdef int32_t* start = <int32_t*>reserve(&self.store[OWNER_STARTS], 4 * self.owner_count + 8)
        cdef Py_ssize_t at
        cdef Owner* owner
        cdef double total
        memset(start, 0, 4 * self.owner_count + 8)
        for at in range(self.children.count):
            owner = &self.owners[child[at].owner]
            total = child[at].cost + self.diagram.floor[child[at].box]
            if total < INFINITY and (total <= owner.limit or child[at].is_pinned):
                child[at].step = total
                start[child[at].owner + 2] += 1
            else:
                child[at].step, owner.dropped = INFINITY, lesser(total, owner.dropped)
        for at in range(self.owner_count):
            start[at + 2] += start[at + 1]
        for at in range(self.children.count):
            if child[at].step < INFINITY:
                ranked[start[child[at].owner + 1]] = Ranked(child[at].step, at)
                start[child[at].owner + 1] += 1
        return 0

    cdef inline Ranked* ranked_of(self, Py_ssize_t owner, Py_ssize_t* count) noexcept nogil:
        cdef const int32_t* start = <int32_t*>self.store[OWNER_STARTS].data
        count[0] = start[owner + 1] - start[owner]
        return <Ranked*>self.store[RANKED].data + start[owner]

    cdef int keep_best(self, Py_ssize_t beam) except -1 nogil:
        """Make each owner's best children the parents."""
        cdef const Node* child
        cdef Step* trail = <Step*>reserve(
            &self.store[TRAIL], (self.steps + self.children.count) * sizeof(Step)
        )
        cdef Py_ssize_t kept = 0
        cdef Py_ssize_t owner, count, at, row
        cdef Ranked* ranked
        cdef const double* rows
        cdef double* into
        cdef double total
        self.make_room(&self.parents, self.children.count)
        for owner in range(self.owner_count):
            ranked = self.ranked_of(owner, &count)
            if count > beam:
                put_least_first(ranked, count, beam)
            for at in range(count):
                child, total = nodes_of(&self.children) + ranked[at].child, ranked[at].total
                if at >= beam and not child.is_pinned:
                    self.owners[owner].dropped = lesser(self.owners[owner].dropped, total)
                    continue
                nodes_of(&self.parents)[kept] = child[0]
                trail[self.steps + kept] = Step(self.first_step + child.parent, child.action)
                rows = self.first_row(&self.children, ranked[at].child)
                into = self.first_row(&self.parents, kept)
                for row in range(self.program.state_size):
                    into[row * LANES] = rows[row * LANES]
                kept += 1
        self.parents.count, self.first_step = kept, self.steps
        self.steps += kept
        return 0

    cdef Ranked* finished(
        self, Py_ssize_t owner, Py_ssize_t most, Py_ssize_t* count
    ) noexcept nogil:
        """Return an owner's whole schedules, of which the first `most` are the best, in order."""
        cdef Ranked* ranked = self.ranked_of(owner, count)
        if count[0] > most:
            put_least_first(ranked, count[0], most)
        qsort(ranked, min(count[0], most), sizeof(Ranked), by_total)
        return ranked

    cdef inline void write_finished(self, Ranked ranked, uint8_t* actions) noexcept nogil:
        cdef const Node* child = nodes_of(&self.children) + ranked.child
        self.write_schedule(child.parent, child.action, actions)


cdef inline uint64_t spread_bits(uint64_t bits) noexcept nogil:
    return (bits ^ bits >> 32) * 0x9E3779B97F4A7C15ULL


cdef inline void widen(In row, Out ends) noexcept nogil:
    cdef Py_ssize_t lane
    for lane in range(LANES):
        ends[lane] = lesser(row[lane], ends[lane])
        ends[lane + LANES] = greater(row[lane], ends[lane + LANES])


cdef inline bint is_ahead(Ranked one, Ranked other) noexcept nogil:
    return (one.total < other.total) | ((one.total == other.total) & (one.child < other.child))


cdef int by_total(const void* one, const void* other) noexcept nogil:
    cdef Ranked first = (<const Ranked*>one)[0]
    cdef Ranked second = (<const Ranked*>other)[0]
    return is_ahead(second, first) - is_ahead(first, second)


cdef void put_least_first(Ranked* ranked, Py_ssize_t count, Py_ssize_t least) noexcept nogil:
    """Move the `least` lowest totals to the front, by quickselect."""
    cdef Py_ssize_t first = 0
    cdef Py_ssize_t at, cut
    cdef Ranked pivot, moved
    while first < least < count:
        pivot = ranked[(first + count) // 2]
        ranked[(first + count) // 2] = ranked[count - 1]
        cut = first
        for at in range(first, count - 1):
            moved = ranked[at]
            ranked[at] = ranked[cut]
            ranked[cut] = moved
            cut += is_ahead(moved, pivot)
        ranked[count - 1] = ranked[cut]
        ranked[cut] = pivot
        if cut < least:
            first = cut + 1
        else:
            count = cut
