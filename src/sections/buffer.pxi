# Memory that grows as needed, and is used again.

cdef struct Buffer:
    void* allocated
    char* data  # starts on a cache line
    size_t size


cdef inline void* reserve(Buffer* buffer, size_t size) except NULL nogil:
    """Return the buffer's data, with room for `size` bytes and what it held before."""
    if size >= buffer.size:
        grow(buffer, 2 * size + 64)
    return buffer.data


cdef int grow(Buffer* buffer, size_t size) except -1 nogil:
    cdef void* allocated = allocate(size + 64)
    cdef char* data = <char*>allocated + (-<size_t>allocated) % 64
    if buffer.size:
        memcpy(data, buffer.data, buffer.size)
    free(buffer.allocated)
    buffer.allocated, buffer.data, buffer.size = allocated, data, size
    return 0
