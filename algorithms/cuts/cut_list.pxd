cimport cython

from ..arrays cimport *


cdef enum Case:  # as in case.py
    TYPE_1
    TYPE_2I
    TYPE_2II
    TYPE_2III
    TYPE_3AI
    TYPE_3AII
    TYPE_3B_1
    TYPE_3BI_2
    TYPE_3BI_3
    TYPE_3BI_4
    TYPE_3BII_2_FAR
    TYPE_3BII_2_NEAR
    TYPE_3BII_3
    TYPE_3BII_4_HIGHEST
    TYPE_3BII_4_LONE
    TYPE_3BII_4_INNER
    TYPE_4


@cython.final
cdef class CutList:
    cdef readonly Count length
    cdef Table rows
    cdef Ints cases

    cdef int add3(self, Edge a, Edge b, Edge c) except -1 nogil
    cdef int add4(self, Case case, Edge a, Edge b, Edge c, Edge d) except -1 nogil
