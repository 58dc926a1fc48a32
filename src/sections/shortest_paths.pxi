# Each section's cheapest schedules, when the limits are paid for at given duals.
#
# One backward pass over a graph gives the least cost from every node on. Every other schedule
# is an earlier one with one detour and the best way on from there, so a heap of detours yields
# them in order of cost.

cdef struct Detour:
    double excess  # over the section's best
    int32_t parent  # the schedule that it leaves
    int32_t year
    int32_t arc


@cython.final
cdef class ShortestPaths(Grower):
    """One instance serves one thread."""

    cdef Charges charges
    cdef Graph* graph
    cdef double* onward  # by node: the least charged cost from it on, its own included
    cdef double* charged  # by row of prices
    cdef int64_t member[LANES]
    cdef int32_t zone[LANES]
    cdef bint one_zone
    cdef Py_ssize_t detours
    cdef double passed_over  # the least excess of the detours that were not queued

    def list_best(
        self,
        Graphs graphs,
        Charges charges,
        const int64_t[::1] places,
        double slack,
        Py_ssize_t most,
        double[::1] value,
        int64_t[::1] start,
        uint8_t[:, ::1] actions,
        double[::1] excess,
        double[::1] left_out=None,
    ):
        """List up to `most` schedules within `slack` of its best, best first, for the section at
        each of `places` (rising) in `graphs`.

        Those of place j are written at `start[j]` to `start[j + 1]`. `value` is the charged cost
        of the best, infinite if there is none. `left_out` is the least excess of any other
        schedule; without it, only the best is looked for.
        """
        cdef bint lists = left_out is not None
        cdef Py_ssize_t block = -1
        cdef Py_ssize_t row = 0
        cdef Py_ssize_t j, lane
        self.charges = charges
        with nogil:
            for j in range(places.shape[0]):
                if places[j] // LANES != block:
                    block = places[j] // LANES
                    self.graph = self.graph_of(graphs, block)
                    self.find_zones(graphs, block)
                    self.backward()
                lane = places[j] % LANES
                start[j], value[j] = row, self.onward[lane]
                self.detours, self.passed_over = 0, INFINITY
                if value[j] < INFINITY:
                    excess[row] = 0.0
                    self.walk(0, 0, lane, &actions[row, 0], row, 0.0,
                              (slack if most > 1 else -1.0) if lists else NAN)
                    row += 1
                while self.detours and row - start[j] < most:
                    self.take_detour(lane, &actions[0, 0], row, &excess[row], slack)
                    row += 1
                if lists:
                    left_out[j] = self.passed_over
                    if self.detours:
                        left_out[j] = min(left_out[j], self.heap()[0].excess)
            start[places.shape[0]] = row

    cdef void find_zones(self, Graphs graphs, Py_ssize_t block) noexcept nogil:
        cdef Py_ssize_t first = block * LANES
        cdef Py_ssize_t last = min(first + LANES, graphs.section.shape[0]) - 1
        cdef Py_ssize_t lane
        self.one_zone = True
        for lane in range(LANES):
            self.member[lane] = graphs.section[min(first + lane, last)]
            self.zone[lane] = self.charges.zone[self.member[lane]]
            self.one_zone &= self.zone[lane] == self.zone[0]

    cdef inline void by_lane(
        self, const double[:, :, ::1] table, Py_ssize_t year, Py_ssize_t index, Out out
    ) noexcept nogil:
        cdef Py_ssize_t lane
        if self.one_zone:
            fill_lanes(out, table[self.zone[0], year, index])
        else:
            for lane in range(LANES):
                out[lane] = table[self.zone[lane], year, index]

    cdef int charge_prices(self) except -1 nogil:
        cdef double rate[LANES]
        cdef double cap[LANES]
        cdef Py_ssize_t row, lane
        cdef Job job
        self.charged = <double*>reserve(&self.store[CHARGED], self.graph.prices * ROW_BYTES)
        for row in range(self.graph.prices):
            job = self.graph.job[row]
            self.by_lane(self.charges.on_price, job.year, job.treatment, rate)
            self.by_lane(self.charges.price_cap, job.year, job.treatment, cap)
            charge_row(self.graph.price + row * LANES, rate, cap, self.charged + row * LANES)
            for lane in range(LANES if self.charges.by_job else 0):
                self.charged[row * LANES + lane] += self.charges.on_job[
                    self.member[lane], job.year, job.treatment
                ]
        return 0

    cdef int backward(self) except -1 nogil:
        cdef Graph* graph = self.graph
        cdef Py_ssize_t years = self.rules.years
        cdef Py_ssize_t year, node, q
        cdef double* rates
        self.charge_prices()
        self.onward = <double*>reserve(
            &self.store[VALUES], (graph.nodes + self.outputs) * ROW_BYTES
        )
        rates = self.onward + graph.nodes * LANES
        for year in range(years - 1, -1, -1):
            for q in range(self.outputs):
                self.by_lane(self.charges.on_outcome, year, q, rates + q * LANES)
            for node in range(graph.first_node[year], graph.first_node[year + 1]):
                if year == years - 1:
                    fill_lanes(self.onward + node * LANES, 0.0)
                else:
                    self.choose(node, year + 1)
                for q in range(self.outputs):
                    add_product(rates + q * LANES,
                                graph.outcome + (node * self.outputs + q) * LANES,
                                self.onward + node * LANES)
        self.choose(0, 0)
        self.arcs_priced += graph.arcs + graph.nodes * self.outputs
        return 0

    cdef inline void choose(self, Py_ssize_t node, Py_ssize_t year) noexcept nogil:
        """Give a node the cost of its cheapest arc."""
        cdef double* best = self.onward + node * LANES
        cdef const uint8_t* permitted = &self.charges.permitted[year, 0]
        cdef const Arc* arc
        cdef Py_ssize_t index
        fill_lanes(best, INFINITY)
        for index in range(self.graph.first_arc[node], self.graph.first_arc[node + 1]):
            arc = &self.graph.arc[index]
            if permitted[arc.action]:
                keep_cheaper(
                    self.onward + <Py_ssize_t>arc.target * LANES,
                    self.charged + <Py_ssize_t>arc.price * LANES if arc.price >= 0 else NULL,
                    arc.lanes, best,
                )

    cdef inline double cost_by(self, const Arc* arc, Py_ssize_t year, Py_ssize_t lane
                               ) noexcept nogil:
        cdef double cost = self.onward[<Py_ssize_t>arc.target * LANES + lane]
        if not (arc.lanes >> lane & 1 and self.charges.permitted[year, arc.action]):
            return INFINITY
        return cost + self.charged[<Py_ssize_t>arc.price * LANES + lane] if arc.price >= 0 else cost

    cdef int walk(
        self, Py_ssize_t node, Py_ssize_t first_year, Py_ssize_t lane, uint8_t* actions,
        Py_ssize_t row, double excess, double slack,
    ) except -1 nogil:
        """Write the best way on from a node, and queue its detours unless `slack` is NaN.

        Ties go to no work, and then to the earlier treatment.
        """
        cdef const Arc* arcs = self.graph.arc
        cdef Py_ssize_t year, first, stop, arc, best
        cdef double least, cost
        for year in range(first_year, self.rules.years):
            first, stop = self.graph.first_arc[node], self.graph.first_arc[node + 1]
            best, least = first, INFINITY
            for arc in range(first, stop if stop > first + 1 else first):
                cost = self.cost_by(&arcs[arc], year, lane)
                if cost < least:
                    best, least = arc, cost
            for arc in range(first, stop if slack == slack else first):
                if arc != best:
                    cost = excess + (self.cost_by(&arcs[arc], year, lane) - least)
                    if cost <= slack and cost < INFINITY:
                        self.queue(Detour(cost, row, year, arc))
                    else:
                        self.passed_over = min(self.passed_over, cost)
            actions[year], node = arcs[best].action, arcs[best].target
        return 0

    cdef inline Detour* heap(self) noexcept nogil:
        return <Detour*>self.store[DETOURS].data

    cdef int queue(self, Detour detour) except -1 nogil:
        cdef Py_ssize_t place = self.detours
        cdef Detour* heap = <Detour*>reserve(&self.store[DETOURS], (place + 1) * sizeof(Detour))
        self.detours += 1
        while place and heap[(place - 1) // 2].excess > detour.excess:
            heap[place] = heap[(place - 1) // 2]
            place = (place - 1) // 2
        heap[place] = detour
        return 0

    cdef int take_detour(
        self, Py_ssize_t lane, uint8_t* actions, Py_ssize_t row, double* excess, double slack
    ) except -1 nogil:
        """Write the schedule of the cheapest detour as `row` of `actions`."""
        cdef Detour* heap = self.heap()
        cdef Detour detour = heap[0]
        cdef const Arc* arc = &self.graph.arc[detour.arc]
        cdef Py_ssize_t years = self.rules.years
        cdef Py_ssize_t place = 0
        cdef Py_ssize_t child = 1
        self.detours -= 1
        while child < self.detours:
            child += child + 1 < self.detours and heap[child + 1].excess < heap[child].excess
            if heap[child].excess >= heap[self.detours].excess:
                break
            heap[place] = heap[child]
            place, child = child, 2 * child + 1
        heap[place] = heap[self.detours]
        memcpy(actions + row * years, actions + detour.parent * years, detour.year)
        actions[row * years + detour.year], excess[0] = arc.action, detour.excess
        return self.walk(arc.target, detour.year + 1, lane, actions + row * years, row,
                         detour.excess, slack)


cdef inline void charge_row(In price, In rate, In cap, Out out) noexcept nogil:
    cdef Py_ssize_t lane
    for lane in range(LANES):
        out[lane] = chosen(
            -<uint64_t>(price[lane] <= cap[lane]), price[lane] * rate[lane], INFINITY
        )


cdef inline void add_product(In rate, In amount, Out total) noexcept nogil:
    cdef Py_ssize_t lane
    for lane in range(LANES):
        total[lane] += rate[lane] * amount[lane]


cdef inline void keep_cheaper(In onward, In charged, uint64_t lanes, Out best) noexcept nogil:
    """Lower `best` to `onward` plus any `charged`, in these lanes."""
    cdef Py_ssize_t lane
    cdef double cost
    if lanes == ALL_LANES and charged == NULL:
        for lane in range(LANES):
            best[lane] = lesser(onward[lane], best[lane])
    elif lanes == ALL_LANES:
        for lane in range(LANES):
            best[lane] = lesser(onward[lane] + charged[lane], best[lane])
    else:
        for lane in range(LANES):
            cost = onward[lane] + charged[lane] if charged else onward[lane]
            best[lane] = lesser(
                chosen(-<uint64_t>(lanes & LANE_BIT[lane] != 0), cost, INFINITY), best[lane]
            )
