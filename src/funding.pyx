"""Funds a ranked list of jobs for as long as the money lasts, as the baselines do."""

from libc.stdint cimport int32_t, int64_t


def incremental_ratios(
    const int64_t[::1] section,
    const double[::1] price,
    const double[::1] benefit,
    double[::1] ratio,
):
    """Write each job's least extra benefit per extra price over its section's lesser jobs.

    Doing nothing is one of those. A section's jobs are adjacent, and prices are positive.
    """
    cdef Py_ssize_t count = section.shape[0]
    cdef Py_ssize_t first = 0
    cdef Py_ssize_t job, other
    cdef double least
    with nogil:
        for job in range(count):
            if section[job] != section[first]:
                first = job
            least = benefit[job] / price[job]
            other = first
            while other < count and section[other] == section[job]:
                if price[other] < price[job] and benefit[other] < benefit[job]:
                    least = min(
                        least, (benefit[job] - benefit[other]) / (price[job] - price[other])
                    )
                other += 1
            ratio[job] = least


def fund(
    const int64_t[::1] order,
    const int64_t[::1] section,
    const int64_t[::1] treatment,
    const double[:, ::1] draws,
    const double[::1] worth,
    const int32_t[::1] zone,
    const int32_t[::1] column,
    const double[:, :, ::1] rate,
    double[::1] left,
    int64_t[::1] chosen,
    Py_ssize_t goal,
    double enough,
):
    """Take the jobs in `order` that fit in every account, noting each section's in `chosen`.

    From each account, a job takes `draws[job, column[account]]` times `rate[zone, treatment,
    account]`. It replaces the section's earlier job (-1 for none) if it is worth more.
    Funding ends once account `goal` (-1 for none) has `enough` left.
    """
    cdef Py_ssize_t accounts = left.shape[0]
    cdef Py_ssize_t place, job, old, account, z, paying
    cdef double extra
    cdef bint fits
    with nogil:
        for place in range(order.shape[0]):
            if goal >= 0 and left[goal] >= enough:
                break
            job = order[place]
            old = chosen[section[job]]
            if old >= 0 and worth[job] <= worth[old]:
                continue
            z = zone[section[job]]
            fits = True
            # Look at every account first, then pay.
            for paying in range(2):
                for account in range(accounts):
                    extra = draws[job, column[account]] * rate[z, treatment[job], account]
                    if old >= 0:
                        extra -= draws[old, column[account]] * rate[z, treatment[old], account]
                    if paying:
                        left[account] -= extra
                    elif extra > 0.0 and extra > left[account]:
                        fits = False
                        break
                if not fits:
                    break
            if fits:
                chosen[section[job]] = job
