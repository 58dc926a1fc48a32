# Every allowed schedule of a block of sections, as the paths of one graph.
#
# A node is a state after a year's work, and an arc is the next year's choice. The graph grows a
# year at a time. Two histories meet in one node when their variables are equal, bit for bit, in
# every lane. An arc holds the lanes that may take it, so a state that all are barred from is
# never visited.

cdef struct Arc:
    int32_t target
    int32_t action
    int32_t price  # a row of the graph's prices, or -1
    Mask lanes

cdef struct Job:
    int32_t year
    int32_t treatment

cdef struct Graph:
    # Node 0 is the start. Year n has the nodes first_node[n] to first_node[n + 1].
    Py_ssize_t nodes, arcs, prices
    int32_t first_node[MAX_YEARS + 1]
    int32_t* first_arc  # by node, for those before the last year
    Arc* arc
    double* outcome  # by node: a row for each output of OUTCOME
    double* price
    Job* job  # what each row of prices is for

cdef struct Visit:
    # What the search knows of a node until it has gone on from it.
    uint64_t digest
    int32_t free_from
    int32_t action
    Mask live, too_low, without_value

cdef enum:
    NODES_A_TICK = 1 << 15


class TooManyStates(Exception):
    """A block's graph would pass the size allowed."""


cdef inline uint64_t stirred(uint64_t digest, In row) noexcept nogil:
    cdef Py_ssize_t lane
    for lane in range(LANES):
        digest += bits_of(row[lane]) ^ (bits_of(row[lane]) >> 29)
    digest *= 0x9E3779B97F4A7C15ULL
    return digest ^ (digest >> 32)


@cython.final
cdef class Graphs:
    """The graphs of some sections, one for each block. With `keeps`, each is grown only once,
    for as long as `kept_rows` last. No graph has more than `most_rows` rows of numbers.
    """

    cdef const int64_t[::1] section
    cdef Py_ssize_t most_rows, kept_rows
    cdef public bint keeps
    cdef Graph* graph  # by block; one that is not kept has no nodes
    cdef double[:, ::1] room
    cdef Py_ssize_t rows_used

    def __init__(self, sections, Py_ssize_t most_rows, Py_ssize_t kept_rows=0):
        cdef Py_ssize_t count = (len(sections) + LANES - 1) // LANES
        self.section = sections
        self.most_rows, self.kept_rows = most_rows, kept_rows
        # NumPy asks for large pages, which are several times quicker to fill.
        self.room = lane_array(1, kept_rows + 1)[0]
        self.graph = <Graph*>allocate(count * sizeof(Graph))
        for block in range(count):
            self.graph[block].nodes = 0

    def __dealloc__(self):
        free(self.graph)

    cdef void keep(self, Py_ssize_t block, const Graph* grown, Py_ssize_t outputs) noexcept nogil:
        cdef Graph* graph = &self.graph[block]
        cdef size_t outcome = grown.nodes * outputs * ROW_BYTES
        cdef size_t price = grown.prices * ROW_BYTES
        cdef size_t arc = grown.arcs * sizeof(Arc)
        cdef size_t job = grown.prices * sizeof(Job)
        cdef size_t first_arc = (grown.nodes + 1) * sizeof(int32_t)
        cdef Py_ssize_t rows = (outcome + price + arc + job + first_arc) // ROW_BYTES + 1
        cdef char* data = <char*>&self.room[self.rows_used, 0]
        if self.rows_used + rows > self.kept_rows:
            return
        self.rows_used += rows
        graph[0] = grown[0]
        graph.outcome = <double*>memcpy(data, grown.outcome, outcome)
        graph.price = <double*>memcpy(data + outcome, grown.price, price)
        graph.arc = <Arc*>memcpy(data + outcome + price, grown.arc, arc)
        graph.job = <Job*>memcpy(data + outcome + price + arc, grown.job, job)
        graph.first_arc = <int32_t*>memcpy(
            data + outcome + price + arc + job, grown.first_arc, first_arc
        )


cdef enum:
    FIRST_ARCS, ARCS, OUTCOMES, PRICES, JOBS, SLOTS
    LAST_VISITS, VISITS, LAST_STATES, STATES, VALUES, CHARGED, DETOURS
    STORE_COUNT


cdef class Grower(Block):
    """Grows graphs. One instance serves one thread.

    `reads_work` says that OUTCOME depends on the year's work, and `checks` that a formula might
    have no value. `tick` is called now and then, and may raise to end the growth.
    """

    cdef Graph grown
    cdef Buffer store[STORE_COUNT]
    cdef double** parent
    cdef Py_ssize_t outputs, slot_count, most_rows, next_tick
    cdef bint reads_work, checks
    cdef object tick
    # By treatment, for this year: its row of prices and the node that it leads to, if steady.
    cdef int32_t[::1] steady_price, steady_target
    # Counts for the caller, which may reset them.
    cdef public Py_ssize_t nodes_grown, arcs_grown, rows_grown, arcs_priced

    def __init__(self, Program program, Rules rules, bint reads_work, bint checks, tick):
        Block.__init__(self, program, rules)
        self.reads_work, self.checks, self.tick = reads_work, checks, tick
        self.outputs = program.output_count(OUTCOME)
        self.parent = <double**>allocate(program.state_size * sizeof(double*))
        self.steady_price, self.steady_target = np.empty((2, rules.treatments), np.int32)

    def __dealloc__(self):
        free(self.parent)
        for index in range(<Py_ssize_t>STORE_COUNT):
            free(self.store[index].allocated)

    @cython.final
    cdef Graph* graph_of(self, Graphs graphs, Py_ssize_t block) except NULL nogil:
        cdef Py_ssize_t first = block * LANES
        if graphs.graph[block].nodes:
            return &graphs.graph[block]
        self.most_rows = graphs.most_rows
        self.grow_graph(self.load(&graphs.section[first], graphs.section.shape[0] - first))
        if graphs.keeps:
            graphs.keep(block, &self.grown, self.outputs)
        return &self.grown

    @cython.final
    cdef int grow_graph(self, Mask lanes) except -1 nogil:
        cdef Graph* graph = &self.grown
        cdef Py_ssize_t first = 0
        cdef Py_ssize_t year, node
        cdef Visit* start = <Visit*>reserve(&self.store[VISITS], sizeof(Visit))
        start.live, start.free_from = lanes, 0
        graph.nodes, graph.arcs, graph.prices = 1, 0, 0
        graph.outcome = <double*>reserve(&self.store[OUTCOMES], self.outputs * ROW_BYTES)
        graph.arc = <Arc*>reserve(&self.store[ARCS], 0)
        graph.price = <double*>reserve(&self.store[PRICES], 0)
        graph.job = <Job*>reserve(&self.store[JOBS], 0)
        self.next_tick = NODES_A_TICK
        for year in range(self.rules.years):
            self.open_year(year, graph.nodes - first)
            for node in range(first, graph.first_node[year]):
                graph.first_arc[node] = graph.arcs
                self.branch(node - first)
            first = graph.first_node[year]
        graph.first_node[self.rules.years] = graph.nodes
        graph.first_arc = <int32_t*>reserve(&self.store[FIRST_ARCS], 4 * (graph.nodes + 1))
        for node in range(first, graph.nodes + 1):
            graph.first_arc[node] = graph.arcs
        self.nodes_grown += graph.nodes
        self.arcs_grown += graph.arcs
        self.rows_grown += graph.nodes * self.outputs + graph.prices
        return 0

    @cython.final
    cdef int open_year(self, Py_ssize_t year, Py_ssize_t parents) except -1 nogil:
        cdef Buffer* store = self.store
        cdef Py_ssize_t k
        # Later years are seldom narrower, so a graph that will be too large shows it early.
        self.check_size(parents * (self.rules.years - year))
        if year:
            self.set_year(year)
        self.grown.first_node[year] = self.grown.nodes
        self.grown.first_arc = <int32_t*>reserve(&store[FIRST_ARCS], 4 * self.grown.nodes)
        store[VISITS], store[LAST_VISITS] = store[LAST_VISITS], store[VISITS]
        store[STATES], store[LAST_STATES] = store[LAST_STATES], store[STATES]
        self.slot_count = 16
        while self.slot_count < 2 * min(parents * (self.rules.treatments + 1), self.most_rows):
            self.slot_count *= 2
        memset(reserve(&store[SLOTS], 4 * self.slot_count), 0, 4 * self.slot_count)
        for k in range(self.rules.treatments):
            self.steady_price[k] = self.steady_target[k] = -1
        return 0

    @cython.final
    cdef int check_size(self, Py_ssize_t more_nodes) except -1 nogil:
        # Pricing adds a row for each node and each price; an arc is a sixteenth of a row.
        cdef Py_ssize_t rows = (self.grown.nodes + more_nodes) * (self.outputs + 1) + (
            2 * self.grown.prices + self.grown.arcs // 16
        )
        cdef size_t states = self.store[STATES].size + self.store[LAST_STATES].size
        if rows > self.most_rows or states > <size_t>(2 * ROW_BYTES * self.most_rows + 2**20):
            with gil:
                raise TooManyStates
        return 0

    @cython.final
    cdef int branch(self, Py_ssize_t place) except -1 nogil:
        """Add the arcs out of one of last year's nodes."""
        cdef Visit visit = (<Visit*>self.store[LAST_VISITS].data)[place]
        cdef Py_ssize_t year = self.year
        cdef Py_ssize_t size = self.program.state_size
        cdef bint waits = visit.free_from > year
        cdef Py_ssize_t row, k, target, free_from
        cdef Mask lanes = visit.live & ~self.committed[year]
        if not visit.live:
            return 0
        if year:
            for row in range(size):
                self.parent[row] = (
                    <double*>self.store[LAST_STATES].data + (place * size + row) * LANES
                )
            self.wear(self.parent)
        if lanes:
            target = self.node_for(self.before, NO_WORK, max(visit.free_from, year + 1))
            self.add_arc(place, target, NO_WORK, lanes)
        if waits and not self.committed[year]:
            return 0
        for k in range(self.rules.treatments):
            lanes = self.allows(k, visit.live, ALL_LANES if waits else 0, False)
            if self.barred[<int>NO_VALUE]:
                self.refuse(place, k + 1, self.barred[<int>NO_VALUE])
            if not lanes:
                continue
            target = self.steady_target[k]
            if target < 0:
                self.treat(k)
                free_from = min(year + self.rules.interval[k], self.rules.years)
                target = self.node_for(self.after, k + 1, free_from)
                if self.program.steady[EFFECT + STAGES_A_TREATMENT * k]:
                    self.steady_target[k] = target
            self.add_arc(place, target, k + 1, lanes)
        return 0

    @cython.final
    cdef Py_ssize_t node_for(
        self, double** state, Py_ssize_t action, Py_ssize_t free_from
    ) except -1 nogil:
        """Return the place among this year's nodes of the one with these variables."""
        cdef int32_t* slot = <int32_t*>self.store[SLOTS].data
        cdef Py_ssize_t size = self.program.state_size
        cdef Py_ssize_t label = action if self.reads_work else 0
        cdef uint64_t digest = 256 * free_from + label
        cdef Py_ssize_t row, at, place
        cdef Visit* visit
        cdef char* known
        # Waiting out an interval hardly ever meets another history, and can meet it later.
        if action == NO_WORK and free_from > self.year + 1:
            return self.add_node(state, action, free_from, 0)
        for row in range(self.program.variables):
            digest = stirred(digest, state[row])
        at = digest & (self.slot_count - 1)
        while slot[at]:
            place = slot[at] - 1
            visit = <Visit*>self.store[VISITS].data + place
            if visit.digest == digest and visit.free_from == free_from and visit.action == label:
                known = self.store[STATES].data + place * size * ROW_BYTES
                for row in range(self.program.variables):
                    if memcmp(state[row], known + row * ROW_BYTES, ROW_BYTES):
                        break
                else:
                    return place
            at = (at + 1) & (self.slot_count - 1)
        place = self.add_node(state, action, free_from, digest)
        slot[at] = place + 1
        return place

    @cython.final
    cdef Py_ssize_t add_node(
        self, double** state, Py_ssize_t action, Py_ssize_t free_from, uint64_t digest
    ) except -1 nogil:
        cdef Graph* graph = &self.grown
        cdef Py_ssize_t place = graph.nodes - graph.first_node[self.year]
        cdef Py_ssize_t size = self.program.state_size
        cdef Visit* visits = <Visit*>reserve(&self.store[VISITS], (place + 1) * sizeof(Visit))
        cdef Visit* visit = &visits[place]
        cdef double* rows = <double*>reserve(&self.store[STATES], (place + 1) * size * ROW_BYTES)
        cdef Py_ssize_t row
        if action != NO_WORK:
            self.settle()
        for row in range(size):
            copy_row(state[row], rows + (place * size + row) * LANES)
        if self.reads_work:
            fill_lanes(self.work(), action)
        self.run(OUTCOME, state)
        graph.outcome = <double*>reserve(
            &self.store[OUTCOMES], (graph.nodes + 1) * self.outputs * ROW_BYTES
        )
        for row in range(self.outputs):
            copy_row(self.result(OUTCOME, row),
                     graph.outcome + (graph.nodes * self.outputs + row) * LANES)
        visit.digest, visit.free_from, visit.live = digest, free_from, 0
        visit.action = action if self.reads_work else 0
        visit.too_low = self.too_low(state)
        visit.without_value = self.without_value(state) if self.checks else 0
        graph.nodes += 1
        if graph.nodes % 64 == 0:
            self.check_size(0)
        if graph.nodes == self.next_tick:
            self.next_tick += NODES_A_TICK
            with gil:
                self.tick()
        return place

    @cython.final
    cdef int add_arc(
        self, Py_ssize_t parent, Py_ssize_t place, Py_ssize_t action, Mask lanes
    ) except -1 nogil:
        cdef Graph* graph = &self.grown
        cdef Visit* visit = <Visit*>self.store[VISITS].data + place
        cdef Py_ssize_t price = -1
        cdef Mask faulty
        cdef Arc* arc
        lanes &= ~visit.too_low
        if not lanes:
            return 0
        faulty = visit.without_value
        if action != NO_WORK:
            price = self.price_row(action - 1)
            if self.checks:
                faulty |= ~lanes_between(graph.price + price * LANES, 0.0, LARGEST)
        if faulty & lanes:
            self.refuse(parent, action, faulty & lanes)
        visit.live |= lanes
        graph.arc = <Arc*>reserve(&self.store[ARCS], (graph.arcs + 1) * sizeof(Arc))
        arc = &graph.arc[graph.arcs]
        arc.target, arc.action, arc.price = graph.first_node[self.year] + place, action, price
        # The lanes that never get here need not be barred.
        arc.lanes = lanes | ~(<Visit*>self.store[LAST_VISITS].data)[parent].live
        graph.arcs += 1
        return 0

    @cython.final
    cdef Py_ssize_t price_row(self, Py_ssize_t k) except -1 nogil:
        cdef Graph* graph = &self.grown
        if self.steady_price[k] >= 0:
            return self.steady_price[k]
        if self.program.steady[PRICE + STAGES_A_TREATMENT * k]:
            self.steady_price[k] = graph.prices
        graph.price = <double*>reserve(&self.store[PRICES], (graph.prices + 1) * ROW_BYTES)
        graph.job = <Job*>reserve(&self.store[JOBS], (graph.prices + 1) * sizeof(Job))
        copy_row(self.price(k), graph.price + graph.prices * LANES)
        graph.job[graph.prices].year, graph.job[graph.prices].treatment = self.year, k
        graph.prices += 1
        return graph.prices - 1

    @cython.final
    cdef int refuse(self, Py_ssize_t parent, Py_ssize_t action, Mask lanes) except -1 with gil:
        """Raise NoValue with a schedule that takes the first of `lanes` to this choice."""
        cdef Graph* graph = &self.grown
        cdef Py_ssize_t lane = 0
        cdef Py_ssize_t last = graph.first_node[self.year - 1] + parent if self.year else 0
        cdef Py_ssize_t node, arc, year
        while not lanes >> lane & 1:
            lane += 1
        # For each node that the lane reaches: the node before it, and the action between them.
        cdef int64_t[:, ::1] came = np.full((graph.nodes, 2), -1, np.int64)
        for node in range(last):
            for arc in range(graph.first_arc[node], graph.first_arc[node + 1]):
                if (node == 0 or came[node, 0] >= 0) and graph.arc[arc].lanes >> lane & 1:
                    came[graph.arc[arc].target, 0] = node
                    came[graph.arc[arc].target, 1] = graph.arc[arc].action
        actions = np.full(self.year + 1, action, np.uint8)
        for year in range(self.year - 1, -1, -1):
            last, actions[year] = came[last, 0], came[last, 1]
        raise NoValue(self.section[lane], actions)


cdef inline void copy_row(In row, Out out) noexcept nogil:
    memcpy(out, row, ROW_BYTES)
