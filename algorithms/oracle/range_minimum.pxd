cimport cython
from libc.math cimport ilogb

from ..arrays cimport *

cdef enum:
    WINDOW = 30


@cython.final
cdef class RangeMinimum:
    cdef Ints values, records
    cdef Table spans

    cpdef int minimum(self, Count start, Count stop) noexcept
    cdef int _short_minimum(self, Count stop, Count length) noexcept
