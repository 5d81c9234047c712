cimport cython

from ..arrays cimport *
from ..leaps cimport Leaps
from .branching cimport Branching
from .cut_list cimport Case, CutList
from .lookup cimport Lookup


@cython.final
cdef class BranchCases:
    cdef Branching tree
    cdef Leaps leaps
    cdef Count n
    cdef CutList three_cuts, four_cuts
    cdef Lookup by_meet, by_lone

    cdef int _two_parts(
        self, Branching tree, Vertex v, int a, int b, Edge cut_a, Edge cut_b
    ) except -1 nogil
    cdef int _whole_and_trimmed(self, Vertex v, Edge whole, Vertex u) except -1 nogil
    cdef int _three_parts(self, Vertex v, int a, Edge cut_b, Edge cut_c) except -1 nogil
