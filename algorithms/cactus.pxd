cimport cython

from .arrays cimport *
from .forest cimport Forest


@cython.final
cdef class Cactus:
    cdef readonly Forest forest
    cdef readonly Ints bridged_parent, lower, bottom, sole
    cdef readonly Table bridges, two_cuts
    cdef Ints tops
