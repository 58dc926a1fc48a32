# What both searches for a section's best schedules are given, and how they report a fault.

@cython.final
cdef class Charges:
    """What a schedule pays, by zone (sections that fall under the same limits) and year.

    Output q of OUTCOME is charged `on_outcome[zone, year, q]` a unit. Treatment k is charged
    `on_price[zone, year, k]` times its price, and is barred above `price_cap`. An action is also
    barred in the years where `permitted[year, action]` is 0. A job may also pay
    `on_job[section, year, k]`.
    """

    cdef const int32_t[::1] zone
    cdef const double[:, :, ::1] on_outcome, on_price, price_cap, on_job
    cdef const uint8_t[:, ::1] permitted
    cdef bint by_job
    cdef readonly object surcharge

    def __init__(self, zone, on_outcome, on_price, price_cap, permitted, on_job):
        self.zone, self.on_outcome, self.on_price = zone, on_outcome, on_price
        self.price_cap, self.permitted = price_cap, permitted
        self.on_job, self.by_job = on_job, on_job is not None
        self.surcharge = on_job


class NoValue(Exception):
    """A formula has no value on an allowed schedule. The arguments are its section and actions."""
