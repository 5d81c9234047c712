ctypedef int Vertex
ctypedef int Edge
ctypedef int Count
ctypedef int[::1] Ints
ctypedef const int[::1] ReadOnlyInts

cdef enum:
    NONE = -1
    FAR = 2147483647

cpdef Ints ints(Count length)
cpdef Ints filled(Count length, int value)
cpdef Ints identity(Count length)

cdef extern from *:
    """
    #if defined(__GNUC__)
    #define FIVECC_PREFETCH(array, index) __builtin_prefetch((const int *)(array).data + (index))
    #else
    #define FIVECC_PREFETCH(array, index) ((void)0)
    #endif
    """
    void prefetch "FIVECC_PREFETCH"(Ints array, Py_ssize_t index) noexcept nogil
