# The program's instructions in interval arithmetic. An operand is a row of low ends, followed by
# a row of high ends.
#
# A result holds every value that the exact machine would give, rounding included. Rounding keeps
# the order of sums, products, quotients and roots, so their ends need no margin. Our exp and log
# keep it only to within their error, so their ends are moved outwards. Where a formula has no
# value the scenario is refused, so such points need not be held.

# A hundred times the error of exp and log.
cdef double MARGIN = 1e-13

cdef enum:
    # A look-up over more places than this takes the range of its whole array.
    MOST_LOOKED_UP = 64


cdef void enclose(Program program, const int32_t* step, double** register) noexcept nogil:
    cdef double* out = register[step[1]]
    cdef double largest = opaque(DBL_MAX)
    cdef Py_ssize_t i
    if step[0] == LOOK_UP:
        enclose_look_up(program, step[3], register[step[2]], out)
    elif step[0] == INTERPOLATE:
        enclose_tables(program, register[step[2]], register[step[3]], out)
    elif step[0] == MULTIPLY and step[2] == step[3]:
        enclose_size(register[step[2]], out)
        for i in range(2 * LANES):
            out[i] *= out[i]
    else:
        enclose_operation(step[0], register[step[2]], register[step[3]], register[step[4]], out)
    # Finite ends cannot make a NaN. One that came from a constant becomes "any value".
    for i in range(LANES):
        out[i] = greater(out[i], -largest)
        out[i + LANES] = lesser(out[i + LANES], largest)


cdef inline void enclose_operation(int op, In a, In b, In c, Out out) noexcept nogil:
    cdef double spare[2 * LANES]
    cdef Py_ssize_t i
    if op == ADD:
        for i in range(2 * LANES):
            out[i] = a[i] + b[i]
    elif op == SUBTRACT:
        enclose_difference(a, b, out)
    elif op == MULTIPLY or op == MULTIPLY_ADD:
        enclose_product(a, b, out)
        for i in range(2 * LANES if op == MULTIPLY_ADD else 0):
            out[i] += c[i]
    elif op == DIVIDE:
        enclose_quotient(a, b, out)
    elif op == POWER:
        enclose_power(a, b, out)
    elif op == MIN:
        for i in range(2 * LANES):
            out[i] = lesser(a[i], b[i])
    elif op == MAX:
        for i in range(2 * LANES):
            out[i] = greater(a[i], b[i])
    elif op == ABS:
        enclose_size(a, out)
    elif op == SQRT:
        for i in range(2 * LANES):
            out[i] = sqrt(greater(a[i], 0.0))
    elif op == EXP:
        enclose_exp(a, out)
    elif op == LOG:
        enclose_log(a, out)
    elif op == FLOOR:
        for i in range(2 * LANES):
            out[i] = floor(a[i])
    elif op == LESS:
        for i in range(LANES):
            out[i] = 1.0 if a[i + LANES] < b[i] - c[i] else 0.0
            out[i + LANES] = 1.0 if a[i] < b[i + LANES] - c[i] else 0.0
    elif op == AT_MOST:
        for i in range(LANES):
            out[i] = 1.0 if a[i + LANES] <= b[i] + c[i] else 0.0
            out[i + LANES] = 1.0 if a[i] <= b[i + LANES] + c[i] else 0.0
    elif op == NEAR:
        enclose_difference(a, b, out)
        enclose_size(out, spare)
        for i in range(LANES):
            out[i] = 1.0 if spare[i + LANES] <= c[i] else 0.0
            out[i + LANES] = 1.0 if spare[i] <= c[i] else 0.0
    elif op == SELECT:
        enclose_choice(a, b, c, out)
    elif op == SPOIL:
        memcpy(out, a, 2 * ROW_BYTES)


cdef inline void enclose_difference(In a, In b, Out out) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(LANES):
        out[i], out[i + LANES] = a[i] - b[i + LANES], a[i + LANES] - b[i]


cdef inline void enclose_size(In a, Out out) noexcept nogil:
    cdef double zero = opaque(0.0)
    cdef Py_ssize_t i
    for i in range(LANES):
        out[i] = greater(greater(a[i], -a[i + LANES]), zero)
        out[i + LANES] = greater(-a[i], a[i + LANES])


cdef inline void hull_of_four(double w, double x, double y, double z, Out low) noexcept nogil:
    low[0] = lesser(lesser(w, x), lesser(y, z))
    low[LANES] = greater(greater(w, x), greater(y, z))


cdef void enclose_product(In a, In b, Out out) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(LANES):
        hull_of_four(a[i] * b[i], a[i] * b[i + LANES], a[i + LANES] * b[i],
                     a[i + LANES] * b[i + LANES], out + i)


cdef void enclose_quotient(In a, In b, Out out) noexcept nogil:
    cdef Py_ssize_t i
    cdef double low, high
    for i in range(LANES):
        hull_of_four(a[i] / b[i], a[i] / b[i + LANES], a[i + LANES] / b[i],
                     a[i + LANES] / b[i + LANES], out + i)
    if (lanes_between(b, 5e-324, INFINITY) | lanes_between(b + LANES, -INFINITY, -5e-324)
            == ALL_LANES):
        return
    for i in range(LANES):
        # Nothing is divided by 0 itself, so an end there moves to the nearest number.
        low, high = b[i] or 5e-324, b[i + LANES] or -5e-324
        if (low < 0.0) != (high < 0.0):
            out[i], out[i + LANES] = -INFINITY, INFINITY
        else:
            hull_of_four(a[i] / low, a[i] / high, a[i + LANES] / low, a[i + LANES] / high, out + i)


cdef void enclose_exp(In a, Out out) noexcept nogil:
    cdef Py_ssize_t i
    cdef double margin
    memcpy(out, a, 2 * ROW_BYTES)
    exp_lanes(out)
    exp_lanes(out + LANES)
    for i in range(LANES):
        margin = chosen(-<uint64_t>(a[i] < a[i + LANES]), MARGIN, 0.0)
        out[i] -= margin * out[i]
        out[i + LANES] += margin * out[i + LANES]


cdef void enclose_log(In a, Out out) noexcept nogil:
    cdef Py_ssize_t i
    cdef double margin
    memcpy(out, a, 2 * ROW_BYTES)
    log_lanes(out)
    log_lanes(out + LANES)
    for i in range(LANES):
        margin = chosen(-<uint64_t>(a[i] < a[i + LANES]), MARGIN, 0.0)
        out[i] -= margin * (1.0 + fabs(out[i]))
        out[i + LANES] += margin * (1.0 + fabs(out[i + LANES]))


cdef void enclose_power(In base, In exponent, Out out) noexcept nogil:
    cdef double spare[2 * LANES]
    cdef Py_ssize_t i
    cdef double power
    enclose_size(base, spare)
    enclose_log(spare, out)
    enclose_product(out, exponent, spare)
    enclose_exp(spare, out)
    if lanes_between(base, 5e-324, DBL_MAX) == ALL_LANES:
        return
    for i in range(LANES):
        power = exponent[i]
        if base[i] <= 0.0 <= base[i + LANES]:
            out[i] = 0.0
        # Only an odd power of a negative base is negative.
        if base[i] < 0.0 and (power != exponent[i + LANES] or power - 2 * floor(power / 2) == 1.0):
            if power == exponent[i + LANES] and base[i + LANES] < 0.0:
                out[i], out[i + LANES] = -out[i + LANES], -out[i]
            else:
                out[i] = -out[i + LANES]


cdef inline void enclose_choice(In test, In yes, In no, Out out) noexcept nogil:
    cdef Py_ssize_t i, j
    cdef uint64_t may_hold, may_fail
    for i in range(LANES):
        j = i + LANES
        may_hold = -<uint64_t>((test[i] != 0.0) | (test[j] != 0.0))
        may_fail = -<uint64_t>((test[i] <= 0.0) & (test[j] >= 0.0))
        out[i] = chosen(may_hold, chosen(may_fail, lesser(yes[i], no[i]), yes[i]), no[i])
        out[j] = chosen(may_hold, chosen(may_fail, greater(yes[j], no[j]), yes[j]), no[j])


cdef void enclose_look_up(Program program, Py_ssize_t which, In index, Out out) noexcept nogil:
    cdef const double* values = program.array[which]
    cdef double end = program.array_size[which] - 1
    cdef Py_ssize_t i, first, last, at
    for i in range(LANES):
        first = <Py_ssize_t>lesser(greater(index[i], 0.0), end)
        last = <Py_ssize_t>lesser(greater(index[i + LANES], 0.0), end)
        if last - first > MOST_LOOKED_UP:
            out[i], out[i + LANES] = program.array_range[which, 0], program.array_range[which, 1]
            continue
        out[i] = out[i + LANES] = values[first]
        for at in range(first + 1, last + 1):
            out[i], out[i + LANES] = lesser(out[i], values[at]), greater(out[i + LANES], values[at])


cdef void enclose_tables(Program program, In x, In table, Out out) noexcept nogil:
    """Take the hull over every piece, of every table, that a lane may be on."""
    cdef double first_table = INFINITY
    cdef double last_table = 0.0
    cdef Py_ssize_t i, number, piece, first, last
    cdef double low, high
    cdef Mask on_table
    for i in range(LANES):
        first_table = lesser(table[i], first_table)
        last_table = greater(table[i + LANES], last_table)
    fill_lanes(out, INFINITY)
    fill_lanes(out + LANES, -INFINITY)
    for number in range(<Py_ssize_t>first_table, <Py_ssize_t>last_table + 1):
        on_table = lanes_between(table, 0.0, number) & lanes_between(table + LANES, number, DBL_MAX)
        first, last = program.table_start[number], program.table_start[number + 1] - 1
        for piece in range(first, last + 1 if on_table else first):
            low = program.pieces[piece, 0] if piece > first else -INFINITY
            high = program.pieces[piece + 1, 0] if piece < last else INFINITY
            include_piece(x, on_table, low, high, &program.pieces[piece, 0], out)


cdef inline void include_piece(
    In x, uint64_t lanes, double low, double high, const double* piece, Out out
) noexcept nogil:
    cdef double corner = piece[0]
    cdef double height = piece[1]
    cdef double slope = piece[2]
    cdef double left, right
    cdef uint64_t meets
    cdef Py_ssize_t i, j
    for i in range(LANES):
        j = i + LANES
        meets = -<uint64_t>((x[j] > low) & (x[i] <= high) & (lanes & LANE_BIT[i] != 0))
        left = height + slope * (greater(x[i], low) - corner)
        right = height + slope * (lesser(x[j], high) - corner)
        out[i] = lesser(out[i], chosen(meets, lesser(left, right), INFINITY))
        out[j] = greater(out[j], chosen(meets, greater(left, right), -INFINITY))
