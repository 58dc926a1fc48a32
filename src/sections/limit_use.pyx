"""How much of each limit a schedule uses."""

from libc.stdint cimport int32_t, int64_t, uint8_t


cdef class UseTable:
    """The rows of the limits. Zone z falls under the rows `zone_start[z]` to `zone_start[z + 1]`
    of `zone_rows`.

    A row adds up, from `first_year` to `last_year`, `factor[row, year]` times its `quantity`.
    That is an index into the values after work, or negative for none. If it `counts_price`, it
    also adds `price_factor[row, year]` times `portion[place in zone_rows, action]` of the price.
    """

    cdef const double[:, ::1] factor, price_factor, portion
    cdef const int32_t[::1] zone, zone_rows, quantity, first_year, last_year
    cdef const int64_t[::1] zone_start
    cdef const uint8_t[::1] counts_price

    def __init__(
        self, zone, zone_start, zone_rows, portion, quantity, counts_price, first_year, last_year,
        factor, price_factor,
    ):
        self.zone, self.zone_start, self.zone_rows = zone, zone_start, zone_rows
        self.quantity, self.first_year, self.last_year = quantity, first_year, last_year
        self.portion, self.counts_price = portion, counts_price
        self.factor, self.price_factor = factor, price_factor

    def tally(
        self,
        const int64_t[::1] sections,
        const uint8_t[:, ::1] actions,
        const double[:, ::1] price,
        const double[:, :, ::1] after,
        int64_t[::1] start,
        int32_t[::1] rows,
        double[::1] amounts,
    ):
        """Write schedule j's uses that are not zero at `start[j]` to `start[j + 1]`.

        `rows` and `amounts` need one place more than there can be uses.
        """
        cdef Py_ssize_t entry = 0
        cdef Py_ssize_t j, zone, place, row, year, quantity
        cdef double amount
        with nogil:
            for j in range(sections.shape[0]):
                zone = self.zone[sections[j]]
                start[j] = entry
                for place in range(self.zone_start[zone], self.zone_start[zone + 1]):
                    row = self.zone_rows[place]
                    quantity = self.quantity[row]
                    amount = 0.0
                    if quantity >= 0:
                        for year in range(self.first_year[row], self.last_year[row] + 1):
                            amount += self.factor[row, year] * after[quantity, j, year]
                    if self.counts_price[row]:
                        for year in range(self.first_year[row], self.last_year[row] + 1):
                            amount += self.price_factor[row, year] * (
                                price[j, year] * self.portion[place, actions[j, year]]
                            )
                    rows[entry], amounts[entry] = row, amount
                    entry += amount != 0.0
            start[sections.shape[0]] = entry


def first_fit(
    const int64_t[::1] old_start,
    const int32_t[::1] old_rows,
    const double[::1] old_amounts,
    const int64_t[::1] new_start,
    const int32_t[::1] new_rows,
    const double[::1] new_amounts,
    const int64_t[::1] order,
    double[::1] room,
    uint8_t[::1] taken,
):
    """Swap old uses for new ones, in `order`, wherever that leaves no row further over."""
    cdef double[::1] change = room.copy()
    cdef Py_ssize_t place, j, entry
    cdef bint fits
    change[:] = 0.0
    with nogil:
        for place in range(order.shape[0]):
            j = order[place]
            for entry in range(old_start[j], old_start[j + 1]):
                change[old_rows[entry]] -= old_amounts[entry]
            for entry in range(new_start[j], new_start[j + 1]):
                change[new_rows[entry]] += new_amounts[entry]
            fits = True
            for entry in range(old_start[j], old_start[j + 1]):
                fits &= change[old_rows[entry]] <= max(room[old_rows[entry]], 0.0)
            for entry in range(new_start[j], new_start[j + 1]):
                fits &= change[new_rows[entry]] <= max(room[new_rows[entry]], 0.0)
            for entry in range(old_start[j], old_start[j + 1]):
                room[old_rows[entry]] -= fits * change[old_rows[entry]]
                change[old_rows[entry]] = 0.0
            for entry in range(new_start[j], new_start[j + 1]):
                room[new_rows[entry]] -= fits * change[new_rows[entry]]
                change[new_rows[entry]] = 0.0
            taken[j] = fits
