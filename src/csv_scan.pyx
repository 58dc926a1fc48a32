"""Splits delimited UTF-8 text into cells, and reads cells as numbers or codes.

A column of cells is `data[start[i]:end[i]]`. The caller allocates every array.
"""

from libc.math cimport NAN, fma
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcmp, memcpy, memmove

# How a cell is written; `Form` in _io/tables/text_cells.py has the same values.
cdef enum:
    BLANK, PLAIN, POINT, COMMA, POINT_OR_GROUP, COMMA_OR_GROUP, OTHER

cdef enum:
    LF = 10
    CR = 13
    SPACE = 32
    QUOTE = 34
    APOSTROPHE = 39
    MOST_DIGITS = 18  # fit a signed 64-bit integer
    MOST_POWER = 22  # the last power of ten that a double holds exactly

cdef double[23] POWER_OF_TEN = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
    1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
]

cdef struct Span:
    int64_t start
    int64_t end


cdef inline bint is_space(const uint8_t* text, int64_t size) noexcept nogil:
    """Say whether these 2 or 3 bytes are a no-break, wide or zero-width space."""
    if size == 2:
        return text[0] == 0xC2 and text[1] == 0xA0
    cdef uint32_t code = (text[0] << 16) | (text[1] << 8) | text[2]
    return code == 0xE38080 or code == 0xEFBBBF or code == 0xE280AF or 0xE28080 <= code <= 0xE2808B


cdef inline Span trimmed(const uint8_t* data, int64_t start, int64_t end) noexcept nogil:
    while start < end:
        if data[start] <= SPACE:
            start += 1
        elif data[end - 1] <= SPACE:
            end -= 1
        elif (data[start] | data[end - 1]) < 0x80 or end - start < 2:
            break
        elif is_space(data + start, 2):
            start += 2
        elif is_space(data + end - 2, 2):
            end -= 2
        elif end - start > 2 and is_space(data + start, 3):
            start += 3
        elif end - start > 2 and is_space(data + end - 3, 3):
            end -= 3
        else:
            break
    cdef Span span
    span.start = start
    span.end = end
    return span


cdef inline bint ends_cell(uint8_t byte, uint8_t delimiter) noexcept nogil:
    return byte == delimiter or byte == LF or byte == CR


def split_cells(
    const uint8_t[::1] text,
    uint8_t delimiter,
    uint8_t[::1] data,
    uint32_t[::1] offset,
    uint32_t[::1] first_cell,
    int32_t[::1] filled,
    int32_t[::1] extent,
    int32_t[::1] enclosed,
):
    """Copy the cells to `data`, unquoted and trimmed; see the stub for the outputs."""
    cdef int64_t size = text.shape[0], at = 0, out = 0, cell = 0, row = 0
    cdef int64_t begin, opening, closing, delimiters
    cdef bint has_lines, unclosed = False
    cdef Span span
    offset[0] = 0
    first_cell[0] = 0
    with nogil:
        while at < size and not unclosed:
            filled[row] = extent[row] = enclosed[row] = 0
            while True:
                begin = out
                while at < size and text[at] == SPACE and delimiter != SPACE:
                    at += 1
                if at < size and text[at] == QUOTE:
                    opening = at
                    has_lines = False
                    delimiters = 0
                    at += 1
                    while at < size:
                        if text[at] == QUOTE:
                            if at + 1 == size or text[at + 1] != QUOTE:
                                break
                            at += 1
                        has_lines |= text[at] == LF or text[at] == CR
                        delimiters += text[at] == delimiter
                        data[out] = text[at]
                        out += 1
                        at += 1
                    unclosed = at == size
                    closing = at
                    at += 1
                    while at < size and text[at] == SPACE and delimiter != SPACE:
                        at += 1
                    if at < size and not ends_cell(text[at], delimiter):
                        # As in `"Main" Street`: the quotes are part of the text.
                        unclosed = has_lines
                        memcpy(&data[begin], &text[opening], closing - opening)
                        out = begin + closing - opening
                        at = closing
                    if unclosed:
                        break
                    if has_lines and delimiters > enclosed[row]:
                        enclosed[row] = <int32_t>delimiters
                while at < size and not ends_cell(text[at], delimiter):
                    data[out] = text[at]
                    out += 1
                    at += 1
                span = trimmed(&data[0], begin, out)
                out = begin + span.end - span.start
                if span.start > begin:
                    memmove(&data[begin], &data[span.start], out - begin)
                cell += 1
                offset[cell] = <uint32_t>out
                if out > begin:
                    filled[row] += 1
                    extent[row] = <int32_t>(cell - first_cell[row])
                at += 1
                if at > size or text[at - 1] != delimiter:
                    break
            if not unclosed:
                at += at < size and text[at - 1] == CR and text[at] == LF
                row += 1
                first_cell[row] = <uint32_t>cell
    return row, unclosed


def trim(const uint8_t[::1] data, int64_t[::1] start, int64_t[::1] end):
    """Move `start` and `end` past the spaces around each cell."""
    cdef Py_ssize_t i
    cdef Span span
    with nogil:
        for i in range(start.shape[0]):
            span = trimmed(&data[0], start[i], end[i])
            start[i] = span.start
            end[i] = span.end


cdef inline double scaled(int64_t digits, int64_t power) noexcept nogil:
    """Return digits * 10^power correctly rounded, or NaN where that is not certain."""
    cdef double high = <double>digits, divisor, quotient, rest
    if not -MOST_POWER <= power <= MOST_POWER:
        return NAN
    if digits >> 53 == 0:
        return high / POWER_OF_TEN[-power] if power < 0 else high * POWER_OF_TEN[power]
    if power > 0:
        return NAN
    # The remainder of a division is exact, which gives the quotient twice the precision.
    divisor = POWER_OF_TEN[-power]
    quotient = high / divisor
    rest = (fma(-quotient, divisor, high) + <double>(digits - <int64_t>high)) / divisor
    if quotient + rest * (1 - 1e-12) != quotient + rest * (1 + 1e-12):
        return NAN
    return quotient + rest


cdef inline uint8_t parse(const uint8_t* at, const uint8_t* end, double* value) noexcept nogil:
    cdef int64_t digits = 0, significant = 0, run = 0, marks = 0, power = 0
    cdef uint8_t first_mark = 0, last_mark = 0, form = PLAIN
    cdef bint negative, has_digit = False, may_group = False, has_power = False, shrinks
    value[0] = NAN
    if at == end:
        return BLANK
    negative = at[0] == c"-"
    at += negative or at[0] == c"+"
    while at < end:
        if c"0" <= at[0] <= c"9":
            significant += digits > 0 or at[0] != c"0"
            if significant <= MOST_DIGITS:
                digits = 10 * digits + (at[0] - c"0")
            run += 1
            has_digit = True
        elif at[0] == c"." or at[0] == c"," or at[0] == SPACE or at[0] == APOSTROPHE:
            if marks == 0:
                first_mark = at[0]
                may_group = 1 <= run <= 3 and significant == run
            elif not may_group or last_mark != first_mark or run != 3:
                return OTHER
            last_mark = at[0]
            marks += 1
            run = 0
        else:
            break
        at += 1
    if not has_digit:
        return OTHER
    if at < end:
        if (at[0] != c"e" and at[0] != c"E") or end - at < 2:
            return OTHER
        has_power = True
        shrinks = at[1] == c"-"
        at += 1 + (shrinks or at[1] == c"+")
        if not 1 <= end - at <= 3:
            return OTHER
        while at < end:
            if not c"0" <= at[0] <= c"9":
                return OTHER
            power = 10 * power + (at[0] - c"0")
            at += 1
        if shrinks:
            power = -power
    if (last_mark == c"." or last_mark == c",") and (marks == 1 or last_mark != first_mark):
        power -= run
        if marks == 1 and may_group and run == 3 and not has_power:
            form = POINT_OR_GROUP if last_mark == c"." else COMMA_OR_GROUP
        else:
            form = POINT if last_mark == c"." else COMMA
    elif marks:
        if not may_group or last_mark != first_mark or run != 3:
            return OTHER
        form = COMMA if last_mark == c"." else POINT if last_mark == c"," else PLAIN
    if significant <= MOST_DIGITS:
        value[0] = -scaled(digits, power) if negative and digits else scaled(digits, power)
    return form


def parse_numbers(
    const uint8_t[::1] data,
    const int64_t[::1] start,
    const int64_t[::1] end,
    double[::1] value,
    uint8_t[::1] form,
):
    """Give each cell's form and value; a number too long to round here is left as NaN."""
    cdef Py_ssize_t i
    with nogil:
        for i in range(start.shape[0]):
            form[i] = parse(&data[0] + start[i], &data[0] + end[i], &value[i])


def first_equal(
    const uint8_t[::1] data,
    const int64_t[::1] start,
    const int64_t[::1] end,
    int32_t[::1] slots,
    int32_t[::1] first,
):
    """Give each cell the index of the first cell with the same text."""
    cdef uint64_t code, last_slot = slots.shape[0] - 1
    cdef int64_t i, at, other, size
    with nogil:
        # Hashing first lets the loads of the second loop overlap.
        for i in range(start.shape[0]):
            code = 0xCBF29CE484222325ULL
            for at in range(start[i], end[i]):
                code = (code ^ data[at]) * 0x100000001B3ULL
            code = (code ^ (code >> 32)) * 0x9E3779B97F4A7C15ULL
            first[i] = <int32_t>((code >> 32) & last_slot)
        for i in range(start.shape[0]):
            code = first[i]
            size = end[i] - start[i]
            while slots[code]:
                other = slots[code] - 1
                if end[other] - start[other] == size:
                    if memcmp(&data[0] + start[other], &data[0] + start[i], size) == 0:
                        break
                code = (code + 1) & last_slot
            if not slots[code]:
                slots[code] = <int32_t>(i + 1)
            first[i] = slots[code] - 1


def pad_cells(
    const uint8_t[::1] data,
    const int64_t[::1] start,
    const int64_t[::1] end,
    uint8_t[:, ::1] padded,
):
    """Copy each cell to the front of its row of `padded`."""
    cdef Py_ssize_t i
    with nogil:
        for i in range(start.shape[0]):
            memcpy(&padded[i, 0], &data[0] + start[i], end[i] - start[i])


def write_digits(const int64_t[::1] number, uint8_t[:, ::1] padded, int64_t[::1] start):
    """Write each number, 0 or more, at the back of its row of `padded`."""
    cdef int64_t i, at, width = padded.shape[1]
    cdef uint64_t rest
    with nogil:
        for i in range(number.shape[0]):
            rest = number[i]
            at = width
            while rest or at == width:
                at -= 1
                padded[i, at] = <uint8_t>(c"0" + rest % 10)
                rest //= 10
            start[i] = i * width + at
