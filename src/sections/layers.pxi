# One year forward from many states of one section, a state to a lane. Boxes and labels both go
# this way, the first in interval arithmetic and the second exactly.

cdef enum:
    END = 0  # the box after the last year
    UNKNOWN = 1  # the box that holds every state, and whose floor says nothing
    CHILDREN_A_TICK = 1 << 17

# Stand-ins for minus infinity, which would make NaN of a barred way's infinite cost.
cdef double LEAST_STEP = -1e200
cdef double NO_FLOOR = -1e250

cdef struct Diagram:
    # Box b has the arcs b * actions to (b + 1) * actions, one for each action.
    Py_ssize_t boxes, actions
    double* floor  # by box: no state in it goes on to the end for less
    double* through  # by arc: the same, by way of this action; infinite if that is barred
    int32_t* target  # by arc: a box that holds the states it leads to

cdef struct Owner:
    # A section that is searched. Its costs are counted as those of the section in the lanes.
    int64_t section, place
    double scale  # its true costs, over those counted
    double value, floor, tolerance  # its best schedule so far, and a floor under all of them
    double limit  # a state whose cost and floor pass this is not followed
    double dropped  # the least cost and floor of any state that was not followed
    int32_t root  # the box of its first state
    uint8_t* schedule  # the best so far, or one to try
    bint has_schedule, met_cap

cdef struct Node:
    double cost  # so far
    double step  # that of the last year alone
    int32_t box  # one of the diagram that holds it
    int32_t parent, owner
    int16_t free_from  # the first year in which it may have work
    uint8_t action
    uint8_t is_pinned  # it is on its owner's schedule, and so is always followed

cdef struct Layer:
    Py_ssize_t count
    Buffer nodes
    Buffer rows  # for each LANES nodes: the rows of their state, and then their price


cdef inline Node* nodes_of(Layer* layer) noexcept nogil:
    return <Node*>layer.nodes.data


cdef class Stepper(Block):
    """Fills `children` with the states that `parents` lead to. One instance serves one thread.

    A child that is barred, or not worth following, has an infinite cost.
    """

    cdef Layer parents, children
    cdef Diagram* diagram
    cdef Owner* owners
    cdef Charges charges
    cdef double** state
    cdef Py_ssize_t span, stride, zone, children_since_tick
    cdef object tick
    cdef double work_done, block_work, child_work

    def __init__(self, program, rules, intervals, tick, block_work, child_work):
        Block.__init__(self, program, rules, intervals)
        self.span = LANES + self.high
        self.stride = (self.program.state_size + 1) * self.span
        self.state = <double**>allocate(self.program.state_size * sizeof(double*))
        self.tick, self.block_work, self.child_work = tick, block_work, child_work

    def __dealloc__(self):
        free(self.state)
        free(self.parents.nodes.allocated)
        free(self.parents.rows.allocated)
        free(self.children.nodes.allocated)
        free(self.children.rows.allocated)

    @cython.final
    cdef inline double* first_row(self, Layer* layer, Py_ssize_t node) noexcept nogil:
        """Return a node's place in the first row of its state. The rows are `span` apart."""
        return <double*>layer.rows.data + <size_t>node // LANES * self.stride + <size_t>node % LANES

    @cython.final
    cdef int make_room(self, Layer* layer, Py_ssize_t count) except -1 nogil:
        reserve(&layer.nodes, count * sizeof(Node))
        reserve(&layer.rows, (count // LANES + 1) * self.stride * sizeof(double))
        return 0

    @cython.final
    cdef Py_ssize_t open_block(self, Layer* layer, Py_ssize_t first) noexcept nogil:
        """Point `state` at the block that starts with this node, and return its count of nodes."""
        cdef Py_ssize_t count = min(layer.count - first, <Py_ssize_t>LANES)
        cdef double* rows = self.first_row(layer, first)
        cdef Py_ssize_t row, lane
        for row in range(self.program.state_size):
            self.state[row] = rows + row * self.span
        # Spare lanes repeat the first, since a table's number must be a real one.
        for row in range(self.stride // LANES if count < LANES else 0):
            for lane in range(count, LANES):
                rows[row * LANES + lane] = rows[row * LANES]
        self.work_done += self.block_work
        return count

    @cython.final
    cdef int step(self, Py_ssize_t year) except -1 nogil:
        cdef Py_ssize_t block
        self.set_year(year)
        self.children.count = 0
        for block in range((self.parents.count + LANES - 1) // LANES):
            self.branch(block * LANES)
        for block in range((self.children.count + LANES - 1) // LANES):
            self.charge(block * LANES)
        self.work_done += self.children.count * self.child_work
        self.children_since_tick += self.children.count
        if self.children_since_tick >= CHILDREN_A_TICK:
            self.children_since_tick = 0
            with gil:
                self.tick()
        return 0

    @cython.final
    cdef int branch(self, Py_ssize_t first) except -1 nogil:
        """Add the children of one block of parents, with their variables and prices."""
        cdef Py_ssize_t count = self.open_block(&self.parents, first)
        cdef Node* parent = nodes_of(&self.parents) + first
        cdef Py_ssize_t actions = self.diagram.actions
        cdef Py_ssize_t lane, action
        cdef Mask waiting = 0
        cdef Mask lanes
        cdef Mask wanted[256]
        if self.year:
            self.wear(self.state)
        else:
            memcpy(self.before, self.state, self.program.state_size * sizeof(double*))
        memset(wanted, 0, actions * sizeof(Mask))
        for lane in range(count):
            waiting |= <Mask>(parent[lane].free_from > self.year) << lane
            self.choose_actions(first + lane, <Mask>1 << lane, wanted)
        self.make_room(&self.children, self.children.count + count * actions)
        for action in range(actions):
            lanes = wanted[action] if self.charges.permitted[self.year, action] else 0
            if action == NO_WORK:
                self.add_children(first, action, lanes & ~self.committed[self.year], NULL)
            elif lanes:
                lanes = self.allows(action - 1, lanes, waiting, False)
                if self.barred[<int>NO_VALUE]:
                    self.no_value(first + lowest_lane(self.barred[<int>NO_VALUE]), action)
                if lanes:
                    self.treat(action - 1)
                    self.add_children(first, action, lanes, self.price(action - 1))
        return 0

    cdef void choose_actions(self, Py_ssize_t parent, Mask lane, Mask* wanted) noexcept nogil:
        """Add a parent's lane to `wanted[action]` for each action that is worth following."""

    cdef int no_value(self, Py_ssize_t parent, Py_ssize_t action) except -1 nogil:
        """Hear that a formula has no value after a parent's action. In a box, it may yet have."""
        return 0

    @cython.final
    cdef void add_children(
        self, Py_ssize_t first, Py_ssize_t action, Mask lanes, const double* price
    ) noexcept nogil:
        cdef double** state = self.after if action else self.before
        cdef Py_ssize_t variables = self.program.variables
        cdef Py_ssize_t span = self.span
        cdef Py_ssize_t high = self.high
        cdef Py_ssize_t price_row = self.program.state_size * span
        cdef Py_ssize_t year = self.year
        cdef Py_ssize_t wait = self.rules.interval[action - 1] if action else 1
        cdef Py_ssize_t lane, row
        cdef Node* child
        cdef double* rows
        while lanes:
            lane = lowest_lane(lanes)
            lanes &= lanes - 1
            child = nodes_of(&self.children) + self.children.count
            rows = self.first_row(&self.children, self.children.count)
            self.children.count += 1
            child[0] = nodes_of(&self.parents)[first + lane]
            child.parent, child.action = first + lane, action
            child.free_from = min(max(0 if action else child.free_from, year + wait),
                                  self.rules.years)
            child.box = (
                self.diagram.target[child.box * self.diagram.actions + action]
                if year + 1 < self.rules.years else END
            )
            if child.is_pinned:
                child.is_pinned = self.owners[child.owner].schedule[year] == action
            for row in range(variables):
                rows[row * span] = state[row][lane]
                rows[row * span + high] = state[row][lane + high]
            rows[price_row] = price[lane] if action else 0.0
            rows[price_row + high] = price[lane + high] if action else 0.0

    @cython.final
    cdef int charge(self, Py_ssize_t first) except -1 nogil:
        """Complete the states of one block of children, and add their year's cost."""
        cdef Py_ssize_t count = self.open_block(&self.children, first)
        cdef Node* child = nodes_of(&self.children) + first
        cdef Py_ssize_t size = self.program.state_size
        cdef const double* price = self.state[0] + size * self.span
        cdef double* work = self.work()
        cdef double step[LANES]
        cdef double rate
        cdef Py_ssize_t row, lane
        cdef Mask barred, faulty
        memcpy(self.after, self.state, size * sizeof(double*))
        self.settle()
        for row in range(self.program.variables, size):
            memmove(self.state[row], self.after[row], self.span * sizeof(double))
        for lane in range(count):
            work[lane] = work[lane + self.high] = child[lane].action
        self.run(OUTCOME, self.state)
        fill_lanes(step, 0.0)
        for row in range(self.program.output_count(OUTCOME)):
            rate = self.charges.on_outcome[self.zone, self.year, row]
            if rate:
                add_multiple(rate, self.result(OUTCOME, row) + (self.high if rate < 0 else 0), step)
        barred = self.too_low(self.state)
        faulty = self.without_value(self.state) | ~lanes_between(price, 0.0, LARGEST)
        faulty &= ~barred & ALL_LANES >> (LANES - count)
        if faulty:
            self.no_value(child[lowest_lane(faulty)].parent, child[lowest_lane(faulty)].action)
        for lane in range(count):
            child[lane].step = lesser(greater(step[lane], LEAST_STEP), -LEAST_STEP)
            if barred >> lane & 1:
                child[lane].step = INFINITY
            elif child[lane].action:
                child[lane].step += self.job_charge(&child[lane], price + lane)
            child[lane].cost += child[lane].step
        return 0

    @cython.final
    cdef inline double job_charge(self, const Node* child, const double* price) noexcept nogil:
        cdef Owner* owner = &self.owners[child.owner]
        cdef Py_ssize_t k = child.action - 1
        cdef double rate = self.charges.on_price[self.zone, self.year, k]
        cdef double least = lesser(greater(price[0], 0.0), LARGEST)
        cdef double charge = rate * (least if rate >= 0 else lesser(price[self.high], LARGEST))
        if least * owner.scale > self.charges.price_cap[self.zone, self.year, k]:
            owner.met_cap = True
            return INFINITY
        if self.charges.by_job:
            charge += self.charges.on_job[self.section[0], self.year, k]
        return charge


cdef inline void add_multiple(double rate, In amount, Out total) noexcept nogil:
    cdef Py_ssize_t lane
    for lane in range(LANES):
        total[lane] += rate * amount[lane]


cdef inline Py_ssize_t lowest_lane(Mask lanes) noexcept nogil:
    """Return the first lane that is set, from the exponent of its bit as a float."""
    return <Py_ssize_t>(bits_of(<double>(lanes & (0 - lanes))) >> 52) - 1023
