"""The best schedules for a chain of neighbours, whose projects share their set-up costs.

A place is a section's position when all chains are laid end to end. An entry is one schedule of
one place, and a path has an entry for each place of a chain. A job is a year and a treatment,
numbered year * treatments + treatment. docs/projects.md gives the method.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.stdlib cimport free, qsort, realloc
from libc.string cimport memcpy

from lanes cimport lane_log

import numpy as np


cdef int reserve(void** items, Py_ssize_t* room, Py_ssize_t count, size_t size) except -1 nogil:
    """Make room for `count` items of this size."""
    cdef void* grown
    if count > room[0]:
        grown = realloc(items[0], (2 * count + 64) * size)
        if grown == NULL:
            with gil:
                raise MemoryError
        items[0], room[0] = grown, 2 * count + 64
    return 0


include "paths.pxi"
include "labels.pxi"
include "best_path.pxi"
include "next_paths.pxi"
include "shares.pxi"
include "anneal.pxi"
