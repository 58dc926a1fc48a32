# Floors under the cost to go, from a relaxed decision diagram.
#
# A box is an interval for each variable, and stands for every state within. Each year, the
# children of last year's boxes are split into at most `width` groups of alike ones, and a group's
# hull is a box of the new year. An arc has the least cost that any of its box's states can have,
# so the cheapest way from a box to the end is a floor for them all.
#
# A finer level is grown on top of the last. Only the children that might still lead to a better
# schedule get new boxes; the arcs of the others lead into the coarser level. So each level is a
# whole diagram, and spends its width where the best schedule must be.

cdef struct Group:
    float spread  # along its longest axis
    float low  # the least key there
    int32_t axis
    int32_t first, stop  # its children, in `order`

cdef enum:
    FLOORS, THROUGH, TARGETS, KEYS, ORDER, GROUPS, GUIDES
    BOX_STORE_COUNT


@cython.final
cdef class Boxes(Stepper):
    """`weight` says how much a unit of each variable, and last a year's wait, sets states apart."""

    cdef Diagram levels
    cdef Buffer store[BOX_STORE_COUNT]
    cdef double[::1] weight
    cdef Owner everyone
    cdef Py_ssize_t key_size, first_box, groups

    def __init__(self, Program program, Rules rules, tick, block_work, child_work):
        Stepper.__init__(self, program, rules, True, tick, block_work, child_work)
        self.diagram, self.owners = &self.levels, &self.everyone
        self.levels.actions = rules.treatments + 1
        self.weight = np.zeros(program.variables + 1)
        self.key_size = program.variables + 1

    def __dealloc__(self):
        for index in range(<Py_ssize_t>BOX_STORE_COUNT):
            free(self.store[index].allocated)

    cdef int forget(self) except -1 nogil:
        """Start again with no level."""
        cdef Diagram* levels = &self.levels
        cdef Py_ssize_t arc
        levels.boxes = 0
        self.add_boxes(2)
        levels.floor[END], levels.floor[UNKNOWN] = 0.0, NO_FLOOR
        for arc in range(2 * levels.actions):
            levels.through[arc], levels.target[arc] = NO_FLOOR, UNKNOWN
        return 0

    cdef int add_boxes(self, Py_ssize_t count) except -1 nogil:
        cdef Diagram* levels = &self.levels
        levels.boxes += count
        levels.floor = <double*>reserve(&self.store[FLOORS], 8 * levels.boxes)
        levels.through = <double*>reserve(&self.store[THROUGH], 8 * levels.boxes * levels.actions)
        levels.target = <int32_t*>reserve(&self.store[TARGETS], 4 * levels.boxes * levels.actions)
        return 0

    cdef int refine(
        self, Owner* owners, Py_ssize_t count, const double* starts, Py_ssize_t width
    ) except -1 nogil:
        """Add a level for the schedules of these owners that may be within their limits.

        The first state of the owner at some place is that row of `starts`.
        """
        cdef Py_ssize_t size = self.program.state_size
        cdef Py_ssize_t level_start = self.levels.boxes
        cdef Py_ssize_t at, row, year
        cdef double* rows
        self.make_room(&self.children, count)
        self.children.count, self.everyone.scale = count, INFINITY
        for at in range(count):
            # A cost here is counted from the limit, so that owners can share a box.
            nodes_of(&self.children)[at] = Node(
                greater(-owners[at].limit, NO_FLOOR), 0.0, owners[at].root, 0, 0, 0, 0, False
            )
            rows = self.first_row(&self.children, at)
            for row in range(size):
                rows[row * self.span] = starts[owners[at].place * size + row]
                rows[row * self.span + LANES] = rows[row * self.span]
            self.everyone.scale = lesser(self.everyone.scale, owners[at].scale)
        self.merge(width)
        for at in range(count):
            owners[at].root = nodes_of(&self.children)[at].box
        for year in range(self.rules.years):
            if not self.parents.count:
                break
            self.step(year)
            at = self.first_box
            self.merge(width)
            self.link(at)
        self.find_floors(level_start)
        return 0

    cdef void choose_actions(self, Py_ssize_t parent, Mask lane, Mask* wanted) noexcept nogil:
        """The other actions keep the arcs of the coarser box."""
        cdef Py_ssize_t actions = self.levels.actions
        cdef double* through = self.levels.through + (self.first_box + parent) * actions
        cdef double cost = nodes_of(&self.parents)[parent].cost
        cdef Py_ssize_t action
        cdef bint follows
        for action in range(actions):
            follows = cost + through[action] <= 0.0
            wanted[action] |= lane & -<Mask>follows
            through[action] = chosen(-<uint64_t>follows, INFINITY, through[action])

    cdef void link(self, Py_ssize_t first_parent) noexcept nogil:
        """Write the children's arcs. Those to new boxes lack their floors as yet."""
        cdef Diagram* levels = &self.levels
        cdef const Node* child
        cdef Py_ssize_t at, arc
        for at in range(self.children.count):
            child = nodes_of(&self.children) + at
            arc = (first_parent + child.parent) * levels.actions + child.action
            levels.target[arc], levels.through[arc] = child.box, child.step
            if child.box < self.first_box:
                levels.through[arc] += levels.floor[child.box]

    cdef void find_floors(self, Py_ssize_t level_start) noexcept nogil:
        cdef Diagram* levels = &self.levels
        cdef Py_ssize_t box, arc
        cdef double least
        for box in range(levels.boxes - 1, level_start - 1, -1):
            least = INFINITY
            for arc in range(box * levels.actions, (box + 1) * levels.actions):
                if levels.target[arc] >= level_start:
                    levels.through[arc] += levels.floor[levels.target[arc]]
                least = lesser(levels.through[arc], least)
            levels.floor[box] = least

    cdef int merge(self, Py_ssize_t width) except -1 nogil:
        """Make new boxes of the children that are worth following, and make them the parents."""
        cdef Py_ssize_t at
        cdef Group* groups
        self.group_by_box()
        groups = <Group*>self.store[GROUPS].data
        while 0 < self.groups < width and groups[0].spread > 0:
            self.split(take_widest(groups, self.groups))
        self.first_box, self.parents.count = self.levels.boxes, self.groups
        self.add_boxes(self.groups)
        self.make_room(&self.parents, self.groups)
        for at in range(self.groups):
            self.make_box(at, groups[at])
        return 0

    cdef int group_by_box(self) except -1 nogil:
        """Start with a group for each coarser box, and give each child its key."""
        cdef Node* child = nodes_of(&self.children)
        cdef Py_ssize_t count = self.children.count
        cdef int32_t* order = <int32_t*>reserve(&self.store[ORDER], 8 * count)
        cdef int32_t* followed = order + count
        cdef float* keys = <float*>reserve(&self.store[KEYS], 4 * count * self.key_size)
        cdef Py_ssize_t slots = 16
        cdef Py_ssize_t kept = 0
        cdef Py_ssize_t found = 0
        cdef Py_ssize_t at, slot
        cdef int32_t* group_at
        cdef Group* groups = <Group*>reserve(&self.store[GROUPS], count * sizeof(Group))
        cdef Group* group
        while slots < 2 * count:
            slots *= 2
        group_at = <int32_t*>reserve(&self.store[GUIDES], 4 * (slots + count))
        memset(group_at, 0, 4 * slots)
        # Until a group is measured, `axis` holds its coarser box and `stop` its count.
        for at in range(count):
            if child[at].box == END or not child[at].cost + self.levels.floor[child[at].box] <= 0.0:
                continue
            slot = child[at].box & (slots - 1)
            while group_at[slot] and groups[group_at[slot] - 1].axis != child[at].box:
                slot = (slot + 1) & (slots - 1)
            if not group_at[slot]:
                groups[found].axis, groups[found].stop = child[at].box, 0
                found += 1
                group_at[slot] = found
            groups[group_at[slot] - 1].stop += 1
            followed[kept], group_at[slots + kept] = at, group_at[slot] - 1
            kept += 1
            self.write_key(at, keys + at * self.key_size)
        slot = 0
        for at in range(found):
            groups[at].first, slot = slot, slot + groups[at].stop
            groups[at].stop = groups[at].first
        for at in range(kept):
            group = &groups[group_at[slots + at]]
            order[group.stop] = followed[at]
            group.stop += 1
        self.groups = 0
        for at in range(found):
            self.add_group(groups[at].first, groups[at].stop)
        return 0

    cdef inline void write_key(self, Py_ssize_t child, float* key) noexcept nogil:
        """Write the weighted middle of a child's box."""
        cdef const double* rows = self.first_row(&self.children, child)
        cdef Py_ssize_t variables = self.program.variables
        cdef Py_ssize_t row
        cdef double middle
        for row in range(variables):
            middle = 0.5 * rows[2 * LANES * row] + 0.5 * rows[2 * LANES * row + LANES]
            key[row] = <float>lesser(greater(middle * self.weight[row], -1e30), 1e30)
        key[variables] = <float>(nodes_of(&self.children)[child].free_from * self.weight[variables])

    cdef void add_group(self, int32_t first, int32_t stop) noexcept nogil:
        """Find the axis along which these children differ most, and put them on the heap."""
        cdef const int32_t* order = <int32_t*>self.store[ORDER].data
        cdef const float* keys = <float*>self.store[KEYS].data
        cdef Group group = Group(0.0, 0.0, 0, first, stop)
        cdef Py_ssize_t axis, at
        cdef float low, high, key
        for axis in range(self.key_size if stop - first > 1 else 0):
            low = high = keys[order[first] * self.key_size + axis]
            for at in range(first + 1, stop):
                key = keys[order[at] * self.key_size + axis]
                low, high = key if key < low else low, key if key > high else high
            key = high - low
            group.axis = axis if key > group.spread else group.axis
            group.low = low if key > group.spread else group.low
            group.spread = key if key > group.spread else group.spread
        push_group(<Group*>self.store[GROUPS].data, self.groups, group)
        self.groups += 1

    cdef void split(self, Group group) noexcept nogil:
        """Put the halves of a group, just taken from the heap, in its place."""
        cdef int32_t* order = <int32_t*>self.store[ORDER].data
        cdef const float* keys = <float*>self.store[KEYS].data + group.axis
        cdef int32_t cut = group.first
        cdef int32_t at, child
        for at in range(group.first, group.stop):
            child = order[at]
            order[at], order[cut] = order[cut], child
            cut += 2 * (keys[child * self.key_size] - group.low) < group.spread
        self.groups -= 1
        self.add_group(group.first, cut)
        self.add_group(cut, group.stop)

    cdef void make_box(self, Py_ssize_t place, Group group) noexcept nogil:
        """Make a group's hull the parent at this place. Its arcs start as the coarser box's."""
        cdef const int32_t* order = <int32_t*>self.store[ORDER].data
        cdef Diagram* levels = &self.levels
        cdef Node* parent = nodes_of(&self.parents) + place
        cdef double* hull = self.first_row(&self.parents, place)
        cdef const double* rows = self.first_row(&self.children, order[group.first])
        cdef Py_ssize_t box = self.first_box + place
        cdef Py_ssize_t size = self.program.state_size
        cdef Py_ssize_t at, row, arcs, coarser_arcs
        cdef Node* child
        parent[0] = nodes_of(&self.children)[order[group.first]]
        arcs, coarser_arcs = box * levels.actions, parent.box * levels.actions
        for at in range(levels.actions):
            levels.through[arcs + at] = levels.through[coarser_arcs + at]
            levels.target[arcs + at] = levels.target[coarser_arcs + at]
        for row in range(2 * size):
            hull[row * LANES] = rows[row * LANES]
        nodes_of(&self.children)[order[group.first]].box = box
        for at in range(group.first + 1, group.stop):
            child = nodes_of(&self.children) + order[at]
            child.box = box
            parent.cost = lesser(child.cost, parent.cost)
            parent.free_from = min(child.free_from, parent.free_from)
            rows = self.first_row(&self.children, order[at])
            for row in range(size):
                hull[2 * LANES * row] = lesser(rows[2 * LANES * row], hull[2 * LANES * row])
                hull[2 * LANES * row + LANES] = greater(
                    rows[2 * LANES * row + LANES], hull[2 * LANES * row + LANES]
                )


cdef inline void push_group(Group* heap, Py_ssize_t count, Group group) noexcept nogil:
    cdef Py_ssize_t place = count
    while place and heap[(place - 1) >> 1].spread < group.spread:
        heap[place] = heap[(place - 1) >> 1]
        place = (place - 1) >> 1
    heap[place] = group


cdef inline Group take_widest(Group* heap, Py_ssize_t count) noexcept nogil:
    cdef Group widest = heap[0]
    cdef Py_ssize_t place = 0
    cdef Py_ssize_t child = 1
    count -= 1
    while child < count:
        child += child + 1 < count and heap[child + 1].spread > heap[child].spread
        if heap[child].spread <= heap[count].spread:
            break
        heap[place] = heap[child]
        place, child = child, 2 * child + 1
    heap[place] = heap[count]
    return widest
