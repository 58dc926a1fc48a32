# Runs a compiled scenario. Each instruction works on a row of LANES numbers, so that the cost
# of reading it is shared by a whole block of sections.

cimport cython
from libc.float cimport DBL_MAX
from libc.math cimport INFINITY, NAN, fabs, floor, sqrt
from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free, malloc, qsort
from libc.string cimport memcmp, memcpy, memmove, memset

from lanes cimport (
    LANES, MAX_YEARS, In, Out, bits_of, exp_lanes, fill_lanes, from_bits, greater, lane_array,
    lesser, log_lanes, opaque,
)

import numpy as np

BLOCK = LANES

# A bit for each lane.
ctypedef uint32_t Mask
cdef Mask ALL_LANES = 0xFFFFFFFF
cdef uint64_t LANE_BIT[LANES]
LANE_BIT[:] = [1 << place for place in range(LANES)]

cdef enum:
    ROW_BYTES = LANES * 8

# With operands a, b and c. True is 1 and false is 0; a result that does not exist is NaN.
cpdef enum Op:
    CONSTANT  # array a at the place b
    BY_SECTION  # array a at the section
    BY_YEAR  # array a at the year
    LOOK_UP  # array b at the index a
    ADD
    SUBTRACT
    MULTIPLY
    MULTIPLY_ADD  # a * b + c
    DIVIDE
    POWER
    MIN
    MAX
    ABS
    SQRT
    EXP
    LOG
    FLOOR
    LESS  # a < b - c
    AT_MOST  # a <= b + c
    NEAR  # |a - b| <= c
    SELECT  # b if a else c
    SPOIL  # a, or NaN where b is not finite
    INTERPOLATE  # piecewise-linear table b at a

# The parts of a program. Each treatment has SUITS to EFFECT once, after those of the one before.
cpdef enum Stage:
    CONSTANTS
    SECTION  # what depends on the section alone
    YEAR  # on the section and the year
    START  # gives the variables as surveyed
    WEAR  # gives the variables before work, from last year's state
    DERIVE  # gives the costly values that only work changes
    CONDITION_BEFORE
    CONDITION_AFTER
    WATCH  # gives whatever a caller wants of the state before work
    OUTCOME  # gives the year's cost, and then the measures
    SUITS  # whether the treatment is for the section's family
    WHEN
    PRICE
    EFFECT  # gives the variables after the work

cdef enum:
    STAGES_A_TREATMENT = EFFECT - SUITS + 1


@cython.final
cdef class Program:
    """Instructions (op, result, a, b, c) over numbered registers, and the arrays that they read.

    Stage s is the instructions `stage_start[s]` to `stage_start[s + 1]`, and its results are in
    the registers `output_start[s]` to `output_start[s + 1]` of `output`. It is `steady` if those
    do not depend on the state. The first registers hold the state: `variables` variables, the
    derived values, and last the condition. The year's work and the year's index come next.

    Table t has the pieces `table_start[t]` to `table_start[t + 1]`. A piece (x, y, slope) holds
    from just above its x; the first also holds below.
    """

    cdef const int32_t[:, ::1] code
    cdef const int32_t[::1] stage_start, output_start, output, table_start
    cdef const uint8_t[::1] steady
    cdef const double[:, ::1] pieces
    cdef Py_ssize_t registers, variables, state_size
    cdef list arrays
    cdef const double** array
    cdef int64_t[::1] array_size
    cdef double[:, ::1] array_range  # the least and the greatest, of the arrays that are looked up

    def __init__(
        self, code, stage_start, output, output_start, steady, Py_ssize_t registers,
        Py_ssize_t variables, Py_ssize_t state_size, list arrays, table_start, pieces,
    ):
        cdef const double[::1] values
        cdef Py_ssize_t which
        self.code, self.stage_start, self.steady = code, stage_start, steady
        self.output, self.output_start = output, output_start
        self.registers, self.variables, self.state_size = registers, variables, state_size
        self.table_start, self.pieces, self.arrays = table_start, pieces, arrays
        self.array_size = np.array([len(each) for each in arrays], np.int64)
        self.array = <const double**>allocate(len(arrays) * sizeof(double*))
        for index, values in enumerate(arrays):
            self.array[index] = &values[0]
        self.array_range = np.zeros((len(arrays), 2))
        for which in set(code[code[:, 0] == LOOK_UP, 3].tolist()):
            self.array_range[which, 0] = arrays[which].min()
            self.array_range[which, 1] = arrays[which].max()

    def __dealloc__(self):
        free(self.array)

    cdef inline Py_ssize_t output_count(self, Py_ssize_t stage) noexcept nogil:
        return self.output_start[stage + 1] - self.output_start[stage]

    cdef void interpolate(self, In x, In table, Out out) noexcept nogil:
        """Serve the lanes one piece at a time: alike sections need only one or two."""
        cdef Mask left = ALL_LANES
        cdef Py_ssize_t lead = 0
        cdef Py_ssize_t first, last, piece
        cdef double low, high, corner, height, slope, wanted
        cdef double line[LANES]
        cdef Mask served
        while left:
            while not left >> lead & 1:
                lead += 1
            wanted = table[lead]
            first = self.table_start[<Py_ssize_t>wanted]
            last = self.table_start[<Py_ssize_t>wanted + 1] - 1
            piece = first
            while piece < last and x[lead] > self.pieces[piece + 1, 0]:
                piece += 1
            corner, height = self.pieces[piece, 0], self.pieces[piece, 1]
            slope = self.pieces[piece, 2]
            low = corner if piece > first else -INFINITY
            high = self.pieces[piece + 1, 0] if piece < last else INFINITY
            served = draw_line(x, table, wanted, low, high, corner, height, slope,
                               out if left == ALL_LANES else &line[0]) | 1U << lead
            if left != ALL_LANES:
                blend(served, line, out)
            left &= ~served


cdef void* allocate(size_t size) except NULL nogil:
    cdef void* memory = malloc(size + 1)
    if memory == NULL:
        with gil:
            raise MemoryError
    return memory


cdef inline double chosen(uint64_t choice, double yes, double no) noexcept nogil:
    """`choice` has all its bits set, or none. A plain choice compiles to slow masked stores."""
    return from_bits(bits_of(yes) & choice | bits_of(no) & ~choice)


cdef inline void blend(Mask lanes, In new, Out row) noexcept nogil:
    cdef uint64_t wanted = lanes
    cdef Py_ssize_t lane
    for lane in range(LANES):
        row[lane] = chosen(-<uint64_t>(wanted & LANE_BIT[lane] != 0), new[lane], row[lane])


cdef inline Mask lanes_between(In row, double low, double high) noexcept nogil:
    """Return the lanes from `low` to `high`, which NaN never is."""
    cdef uint64_t found = 0
    cdef Py_ssize_t lane
    for lane in range(LANES):
        found |= -<uint64_t>((row[lane] >= low) & (row[lane] <= high)) & LANE_BIT[lane]
    return <Mask>found


cdef inline Mask draw_line(
    In x, In table, double wanted, double low, double high, double corner, double height,
    double slope, Out out,
) noexcept nogil:
    """Write one piece's line in every lane, and return the lanes that it holds for."""
    cdef uint64_t found = 0
    cdef Py_ssize_t i
    for i in range(LANES):
        out[i] = height + slope * (x[i] - corner)
        found |= -<uint64_t>((x[i] > low) & (x[i] <= high) & (table[i] == wanted)) & LANE_BIT[i]
    return <Mask>found


cdef void exp_row(In x, Out out) noexcept nogil:
    cdef double power[LANES]
    cdef Py_ssize_t lane
    memcpy(power, x, ROW_BYTES)
    exp_lanes(power)
    for lane in range(LANES):
        out[lane] = chosen(-<uint64_t>(x[lane] <= 600.0), power[lane], NAN)


cdef void log_row(In x, Out out) noexcept nogil:
    cdef double logarithm[LANES]
    cdef Py_ssize_t i
    memcpy(logarithm, x, ROW_BYTES)
    log_lanes(logarithm)
    for i in range(LANES):
        out[i] = chosen(-<uint64_t>((x[i] > 0.0) & (x[i] < INFINITY)), logarithm[i], NAN)


cdef void power_row(In base, In exponent, Out out) noexcept nogil:
    cdef double logarithm[LANES]
    cdef Py_ssize_t lane
    cdef double power
    for lane in range(LANES):
        logarithm[lane] = fabs(base[lane])
    log_lanes(logarithm)
    for lane in range(LANES):
        logarithm[lane] *= exponent[lane]
    exp_row(logarithm, out)
    if lanes_between(base, 5e-324, DBL_MAX) == ALL_LANES:
        return
    for lane in range(LANES):
        power = exponent[lane]
        if base[lane] == 0.0:
            out[lane] = 0.0 if power > 0.0 else 1.0 if power == 0.0 else NAN
        elif not fabs(base[lane]) < INFINITY or (base[lane] < 0.0 and floor(power) != power):
            out[lane] = NAN
        elif base[lane] < 0.0 and floor(power / 2) != power / 2:
            out[lane] = -out[lane]


cdef inline void compute(int op, In a, In b, In c, Out out) noexcept nogil:
    cdef Py_ssize_t i
    cdef double value
    if op == ADD:
        for i in range(LANES):
            out[i] = a[i] + b[i]
    elif op == SUBTRACT:
        for i in range(LANES):
            out[i] = a[i] - b[i]
    elif op == MULTIPLY:
        for i in range(LANES):
            out[i] = a[i] * b[i]
    elif op == MULTIPLY_ADD:
        for i in range(LANES):
            out[i] = a[i] * b[i] + c[i]
    elif op == DIVIDE:
        for i in range(LANES):
            value = a[i] / b[i]
            out[i] = value + (value - value)
    elif op == POWER:
        power_row(a, b, out)
    elif op == MIN:
        for i in range(LANES):
            out[i] = lesser(a[i], b[i])
    elif op == MAX:
        for i in range(LANES):
            out[i] = greater(a[i], b[i])
    elif op == ABS:
        for i in range(LANES):
            out[i] = fabs(a[i])
    elif op == SQRT:
        for i in range(LANES):
            out[i] = sqrt(a[i])
    elif op == EXP:
        exp_row(a, out)
    elif op == LOG:
        log_row(a, out)
    elif op == FLOOR:
        for i in range(LANES):
            out[i] = floor(a[i])
    elif op == LESS:
        for i in range(LANES):
            out[i] = 1.0 if a[i] < b[i] - c[i] else 0.0
    elif op == AT_MOST:
        for i in range(LANES):
            out[i] = 1.0 if a[i] <= b[i] + c[i] else 0.0
    elif op == NEAR:
        for i in range(LANES):
            out[i] = 1.0 if fabs(a[i] - b[i]) <= c[i] else 0.0
    elif op == SELECT:
        for i in range(LANES):
            out[i] = chosen(-<uint64_t>(a[i] != 0.0), b[i], c[i])
    elif op == SPOIL:
        for i in range(LANES):
            out[i] = a[i] + (b[i] - b[i])


cdef class Machine:
    """A program's registers for one block of sections. One instance serves one thread.

    A register points to its row, so that a state is put in place without being copied. With
    `intervals`, a row holds the low ends of its values, and the high ends follow it.
    """

    cdef Program program
    cdef double** register
    cdef double[:, ::1] rows
    cdef int64_t section[LANES]
    cdef Py_ssize_t year
    cdef Py_ssize_t high  # from a value to its high end: LANES, or 0 where values are exact

    def __init__(self, Program program, bint intervals=False):
        cdef Py_ssize_t index
        self.program, self.high = program, LANES if intervals else 0
        self.rows = lane_array(program.registers, 1 + intervals).reshape(program.registers, -1)
        self.rows[:, :] = 0.0
        self.register = <double**>allocate(program.registers * sizeof(double*))
        for index in range(program.registers):
            self.register[index] = &self.rows[index, 0]
        self.run(CONSTANTS, NULL)

    def __dealloc__(self):
        free(self.register)

    @cython.final
    cdef inline double* result(self, Py_ssize_t stage, Py_ssize_t index) noexcept nogil:
        """Return an output of the stage that has just run."""
        return self.register[self.program.output[self.program.output_start[stage] + index]]

    @cython.final
    cdef void run(self, Py_ssize_t stage, double** state) noexcept nogil:
        cdef double** register = self.register
        cdef const int32_t* step
        cdef Py_ssize_t index
        cdef bint is_exact = not self.high or stage <= YEAR
        if state != NULL:
            for index in range(self.program.state_size):
                register[index] = state[index]
        for index in range(self.program.stage_start[stage], self.program.stage_start[stage + 1]):
            step = &self.program.code[index, 0]
            if not is_exact:
                enclose(self.program, step, register)
            elif step[0] <= LOOK_UP:
                self.read(step, register[step[1]])
            elif step[0] == INTERPOLATE:
                self.program.interpolate(register[step[2]], register[step[3]], register[step[1]])
            else:
                compute(step[0], register[step[2]], register[step[3]], register[step[4]],
                        register[step[1]])
            if is_exact and self.high:
                memcpy(register[step[1]] + LANES, register[step[1]], ROW_BYTES)

    @cython.final
    cdef void read(self, const int32_t* step, Out out) noexcept nogil:
        cdef Py_ssize_t which = step[3] if step[0] == LOOK_UP else step[2]
        cdef const double* values = self.program.array[which]
        cdef double last = self.program.array_size[which] - 1
        cdef Py_ssize_t lane
        if step[0] == CONSTANT:
            fill_lanes(out, values[step[3]])
        elif step[0] == BY_YEAR:
            fill_lanes(out, values[max(self.year, 0)])
        elif step[0] == BY_SECTION:
            for lane in range(LANES):
                out[lane] = values[self.section[lane]]
        else:
            for lane in range(LANES):
                out[lane] = values[
                    <Py_ssize_t>lesser(greater(self.register[step[2]][lane], 0.0), last)
                ]
