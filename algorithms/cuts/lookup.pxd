cimport cython

from ..arrays cimport *
from ..leaps cimport Leaps
from .cut_list cimport Case, CutList


@cython.final
cdef class Lookup:
    cdef Leaps leaps
    cdef CutList requests

    cdef int ask(self, Case case, Vertex one, Vertex other, int key, Count count) except -1
