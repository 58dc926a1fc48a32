# A chain's paths in order of value.
#
# Read from the last place back, each path is an earlier one up to a detour, and then the best way
# to the detour's label.

cdef struct Detour:
    double excess  # over the chain's best
    int64_t parent  # where the path that it leaves is written
    int64_t label
    int64_t i  # the label's place


cdef int by_excess(const void* a, const void* b) noexcept nogil:
    cdef const Detour* one = <const Detour*>a
    cdef const Detour* other = <const Detour*>b
    if one.excess != other.excess:
        return -1 if one.excess < other.excess else 1
    if one.parent != other.parent:
        return -1 if one.parent < other.parent else 1
    return (one.label > other.label) - (one.label < other.label)


cdef class NextPaths(BestPath):
    cdef Detour* queue  # a heap
    cdef Py_ssize_t queued, queue_room

    def __dealloc__(self):
        free(self.queue)

    def list_within(
        self,
        const int64_t[::1] chains,
        double slack,
        Py_ssize_t most,
        int64_t[::1] start,
        int32_t[::1] paths,
        double[::1] excess,
        double[::1] unlisted,
    ):
        """Write, end to end, up to `most` paths a chain whose excess is within `slack`.

        Chain c's are numbers `start[c]` to `start[c + 1]`, best first. No path left out has an
        excess below `unlisted[c]`.
        """
        cdef Py_ssize_t count = 0
        cdef Py_ssize_t written = 0
        cdef Py_ssize_t c
        cdef Detour detour
        with nogil:
            for c in range(chains.shape[0]):
                start[c] = count
                self.begin(chains[c], slack, most)
                while self.queued and count - start[c] < most:
                    detour = self.take_next()
                    if detour.parent >= 0:
                        memcpy(&paths[written], &paths[detour.parent], self.size * sizeof(int32_t))
                    self.write_path(detour.label, detour.i, &paths[written])
                    excess[count] = detour.excess
                    count += 1
                    self.queue_detours(detour, written, most - (count - start[c]))
                    written += self.size
                unlisted[c] = self.passed_over
                if self.queued:
                    unlisted[c] = min(self.passed_over, self.queue[0].excess)
                if self.crowded:
                    unlisted[c] = -INFINITY
            start[chains.shape[0]] = count

    cdef int begin(self, Py_ssize_t chain, double slack, Py_ssize_t most) except -1 nogil:
        """Label the chain, and queue the labels of its last place."""
        cdef Py_ssize_t best = self.forward(chain, max(slack, 0.0), False)
        cdef Py_ssize_t label
        cdef double excess
        self.queued = 0
        if best < 0:
            return 0
        for label in range(self.level[self.size], self.kept.count):
            excess = self.kept.items[label].margin - self.kept.items[best].margin
            self.enqueue(Detour(excess, -1, label, self.size - 1), most)
        return 0

    cdef int queue_detours(self, Detour taken, Py_ssize_t path, Py_ssize_t wanted) except -1 nogil:
        """Queue every other way into each label on the best way to the one just taken."""
        cdef const Label* label = &self.kept.items[taken.label]
        cdef const Label* old
        cdef Label grown
        cdef Py_ssize_t i, other
        cdef double value, excess
        for i in range(taken.i, 0, -1):
            value = self.value_of(label.entry)
            self.fresh.count = self.fresh.stretch_count = 0
            make_room(&self.fresh, 0, label.count)
            self.work += 0.5 * GROWTH_WORK * (self.level[i + 1] - self.level[i])
            for other in range(self.level[i], self.level[i + 1]):
                old = &self.kept.items[other]
                if other != label.parent and self.grow(
                    old, self.kept.stretches + old.stretches, i, label.entry, value, &grown,
                    self.fresh.stretches
                ) and grown.state == label.state:
                    excess = taken.excess + max(grown.value - label.value, 0.0)
                    self.enqueue(Detour(excess, path, other, i - 1), wanted)
            label = &self.kept.items[label.parent]
        return 0

    cdef int enqueue(self, Detour detour, Py_ssize_t wanted) except -1 nogil:
        """Queue a detour, unless it is beyond the slack or cannot be among the `wanted` next."""
        cdef Py_ssize_t at = self.queued
        if detour.excess == INFINITY or self.drops(detour.excess):
            return 0
        reserve(<void**>&self.queue, &self.queue_room, at + 1, sizeof(Detour))
        while at and by_excess(&detour, &self.queue[(at - 1) // 2]) < 0:
            self.queue[at] = self.queue[(at - 1) // 2]
            at = (at - 1) // 2
        self.queue[at] = detour
        self.queued += 1
        self.work += GROWTH_WORK
        if self.queued > 4 * wanted + 32:
            qsort(self.queue, self.queued, sizeof(Detour), by_excess)
            self.work += 4 * GROWTH_WORK * self.queued
            self.queued = wanted + 1
            self.slack = self.queue[wanted].excess
            self.passed_over = min(self.passed_over, self.queue[wanted + 1].excess)
        return 0

    cdef Detour take_next(self) noexcept nogil:
        cdef Detour first = self.queue[0]
        cdef Py_ssize_t at = 0
        cdef Py_ssize_t child = 1
        self.queued -= 1
        while child < self.queued:
            if child + 1 < self.queued:
                child += by_excess(&self.queue[child + 1], &self.queue[child]) < 0
            if by_excess(&self.queue[self.queued], &self.queue[child]) < 0:
                break
            self.queue[at] = self.queue[child]
            at, child = child, 2 * child + 1
        self.queue[at] = self.queue[self.queued]
        return first
