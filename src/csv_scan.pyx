"""Splits delimited UTF-8 text into cells, and reads cells as numbers or codes.

A column of cells is `data[start[i]:end[i]]`. The caller allocates every array.
"""

from libc.math cimport NAN, fma
from libc.stdint cimport int8_t, int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcmp, memcpy, memset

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
    INDEX_BITS = 0xFFFFFF  # above the most rows that a table may have
    MOST_POWER = 22  # the last power of ten that a double holds exactly

cdef double[23] POWER_OF_TEN = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
    1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
]

cdef uint64_t[9] WHOLE_POWER_OF_TEN = [
    1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000
]
cdef const uint64_t EACH_BYTE = 0x0101010101010101ULL

cdef extern from "Python.h":
    const bint PY_LITTLE_ENDIAN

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
        if <int8_t>data[start] > SPACE and <int8_t>data[end - 1] > SPACE:
            break
        if data[start] <= SPACE:
            start += 1
        elif data[end - 1] <= SPACE:
            end -= 1
        elif end - start < 2:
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


def count_breaks(const uint8_t[::1] text, uint8_t delimiter):
    """Return the counts of line ends and of delimiters, quoted or not."""
    cdef int64_t at, size = text.shape[0]
    cdef uint32_t lines = 0, delimiters = 0
    if size == 0:
        return 0, 0
    with nogil:
        for at in range(size - 1):
            lines += (text[at] == LF) | ((text[at] == CR) & (text[at + 1] != LF))
            delimiters += text[at] == delimiter
        lines += text[size - 1] == LF or text[size - 1] == CR
        delimiters += text[size - 1] == delimiter
    return lines, delimiters


cdef inline int64_t lowest_byte(uint64_t ones) noexcept nogil:
    """Return the place of the first byte that is 1, where each is 0 or 1."""
    return <int64_t>(((ones & (0 - ones)) * 0x0001020304050607ULL) >> 56)


cdef inline int64_t cell_end(
    const uint8_t* text, int64_t at, int64_t size, uint8_t delimiter
) noexcept nogil:
    cdef uint64_t word, other, found
    # Eight bytes at a time, up to a delimiter or a control character.
    while PY_LITTLE_ENDIAN and at + 8 <= size:
        memcpy(&word, text + at, 8)
        other = word ^ (delimiter * EACH_BYTE)
        found = ((other - EACH_BYTE) & ~other) | ((word - (CR + 1) * EACH_BYTE) & ~word)
        found = (found >> 7) & EACH_BYTE
        if found:
            at += lowest_byte(found)
            break
        at += 8
    while at < size and text[at] != delimiter and text[at] != LF and text[at] != CR:
        at += 1
    return at


cdef int64_t unquote(
    uint8_t* text, int64_t at, int64_t size, uint8_t delimiter, int32_t* enclosed
) noexcept nogil:
    """Overwrite a cell's quotes with spaces. Return where to scan on, or -1 if it is unclosed."""
    cdef int64_t opening, closing, out
    cdef int32_t delimiters = 0
    cdef bint has_lines = False
    while at < size and text[at] == SPACE and delimiter != SPACE:
        at += 1
    if at == size or text[at] != QUOTE:
        return at
    opening = at
    at += 1
    while at < size and (text[at] != QUOTE or (at + 1 < size and text[at + 1] == QUOTE)):
        has_lines |= text[at] == LF or text[at] == CR
        delimiters += text[at] == delimiter
        at += 1 + (text[at] == QUOTE)
    if at == size:
        return -1
    closing = at
    at += 1
    while at < size and text[at] == SPACE and delimiter != SPACE:
        at += 1
    if at < size and text[at] != delimiter and text[at] != LF and text[at] != CR:
        return -1 if has_lines else at  # in `"Main" Street`, the quotes are part of the text
    if has_lines:
        enclosed[0] = max(enclosed[0], delimiters)
    out = opening
    opening += 1
    while opening < closing:
        text[out] = text[opening]
        opening += 1 + (text[opening] == QUOTE)
        out += 1
    memset(text + out, SPACE, closing + 1 - out)
    return at


def split_cells(
    const uint8_t[::1] data,
    uint8_t delimiter,
    bint has_quotes,
    uint32_t[::1] offset,
    uint32_t[::1] first_cell,
    int32_t[::1] filled,
    int32_t[::1] extent,
    int32_t[::1] enclosed,
):
    """Find the cells and rows of a text; see the stub for the outputs."""
    cdef const uint8_t* text = &data[0]
    cdef int64_t size = data.shape[0], at = 0, cell = 0, row = 0, begin, count, last
    cdef Span span
    cdef bint padded = False
    offset[0] = first_cell[0] = 0
    with nogil:
        while 0 <= at < size:
            count = enclosed[row] = 0
            last = cell
            while True:
                begin = at
                if has_quotes:
                    at = unquote(<uint8_t*>text, at, size, delimiter, &enclosed[row])
                    if at < 0:
                        break
                at = cell_end(text, at, size, delimiter)
                span = trimmed(text, begin, at)
                padded |= (span.end - span.start != at - begin) & (cell != first_cell[row])
                cell += 1
                if span.end > span.start:
                    count += 1
                    last = cell
                at += 1
                offset[cell] = <uint32_t>at
                if at > size or text[at - 1] != delimiter:
                    break
            if at >= 0:
                filled[row], extent[row] = <int32_t>count, <int32_t>(last - first_cell[row])
                # The LF of a CR LF is trimmed from the next row's first cell.
                at += at < size and text[at - 1] == CR and text[at] == LF
                row += 1
                first_cell[row] = <uint32_t>cell
    return row, at < 0, padded


def find_column(
    const uint8_t[::1] data,
    const uint32_t[::1] offset,
    const uint32_t[::1] first_cell,
    const int64_t[::1] rows,
    int64_t position,
    bint padded,
    int64_t[::1] start,
    int64_t[::1] end,
):
    """Give the trimmed span of each row's cell at this position; blank if the row is short."""
    cdef int64_t i, cell
    cdef Span span
    with nogil:
        for i in range(rows.shape[0]):
            cell = first_cell[rows[i]] + position
            span.start = span.end = 0
            if cell < first_cell[rows[i] + 1]:
                span.start, span.end = offset[cell], offset[cell + 1] - 1
                # Looking at the text again would double the memory read.
                if padded or position == 0:
                    span = trimmed(&data[0], span.start, span.end)
            start[i] = span.start
            end[i] = span.end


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


cdef inline uint8_t parse_plain(const uint8_t* start, int64_t size, double* value) noexcept nogil:
    """Read digits with at most one mark, eight bytes at a time; otherwise return OTHER."""
    cdef uint64_t word, odd, digits = 0
    cdef int64_t at = 0, count, mark = -1
    while at < size:
        count = min(8, size - at)
        memcpy(&word, start + at, 8)
        word = (word ^ (0x30 * EACH_BYTE)) << (64 - 8 * count)  # digit values, behind zeros
        odd = (((word + 0x76 * EACH_BYTE) | word) >> 7) & EACH_BYTE  # 1 in each other byte
        at += count
        if odd:
            if mark >= 0 or odd & (odd - 1):
                return OTHER
            mark = at - 8 + lowest_byte(odd)
            word = (word & ~((odd << 8) - 1)) | ((word & (odd - 1)) << 8)
            count -= 1
        word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FFULL
        word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFFULL
        digits = digits * WHOLE_POWER_OF_TEN[count] + <uint32_t>(word * 10000 + (word >> 32))
    if mark < 0 and size <= MOST_DIGITS:
        value[0] = <double><int64_t>digits
        return PLAIN
    if mark < 1 or (start[mark] != c"." and start[mark] != c","):
        return OTHER
    value[0] = scaled(digits, mark + 1 - size)
    cdef bint may_group = (size - mark == 4) & (mark <= 3) & (start[0] != c"0")
    return (POINT if start[mark] == c"." else COMMA) + may_group * (POINT_OR_GROUP - POINT)


cdef uint8_t parse(const uint8_t* at, const uint8_t* end, double* value) noexcept nogil:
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
    cdef int64_t i, size
    cdef const uint8_t* text = &data[0]
    cdef uint8_t found
    with nogil:
        for i in range(start.shape[0]):
            found = OTHER
            size = end[i] - start[i]
            if PY_LITTLE_ENDIAN and 0 < size <= MOST_DIGITS + 1 and end[i] + 8 <= data.shape[0]:
                found = parse_plain(text + start[i], size, &value[i])
            if found == OTHER:
                found = parse(text + start[i], text + end[i], &value[i])
            form[i] = found


def first_equal(
    const uint8_t[::1] data,
    const int64_t[::1] start,
    const int64_t[::1] end,
    uint32_t[::1] slots,
    int32_t[::1] first,
):
    """Give each cell the index of the first cell with the same text."""
    cdef uint64_t code
    cdef uint32_t slot, tag, last_slot = <uint32_t>(slots.shape[0] - 1)
    cdef int64_t i, at, other, size
    with nogil:
        # Hashing first lets the loads of the second loop overlap.
        for i in range(start.shape[0]):
            code = 0xCBF29CE484222325ULL
            for at in range(start[i], end[i]):
                code = (code ^ data[at]) * 0x100000001B3ULL
            first[i] = <int32_t>(((code ^ (code >> 32)) * 0x9E3779B97F4A7C15ULL) >> 33)
        # A slot holds a cell's index + 1, under a tag that spares most comparisons of text.
        for i in range(start.shape[0]):
            slot = first[i] & last_slot
            tag = first[i] & ~INDEX_BITS
            size = end[i] - start[i]
            while slots[slot]:
                other = (slots[slot] & INDEX_BITS) - 1
                if slots[slot] & ~INDEX_BITS == tag and end[other] - start[other] == size:
                    if memcmp(&data[0] + start[other], &data[0] + start[i], size) == 0:
                        break
                slot = (slot + 1) & last_slot
            if not slots[slot]:
                slots[slot] = tag | <uint32_t>(i + 1)
            first[i] = (slots[slot] & INDEX_BITS) - 1


def mark_edges(
    const uint8_t[::1] data,
    const int64_t[::1] start,
    const int64_t[::1] end,
    const uint8_t[::1] pairs,
    uint8_t[::1] marked,
):
    """Give each cell bit 0 of `pairs` at its first two bytes, or else bit 1 at its last two."""
    cdef Py_ssize_t i
    with nogil:
        for i in range(start.shape[0]):
            marked[i] = end[i] - start[i] >= 2 and (
                (pairs[256 * data[start[i]] + data[start[i] + 1]] & 1)
                | (pairs[256 * data[end[i] - 2] + data[end[i] - 1]] & 2)
            ) != 0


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
