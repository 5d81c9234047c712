cimport cython

from ..arrays cimport *
from .branching cimport Branching
from .cut_list cimport Case, CutList


@cython.final
cdef class Ancestors:
    cdef Ints of_whole, of_trimmed, of_lone
