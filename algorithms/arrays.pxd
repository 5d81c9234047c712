ctypedef int Vertex
ctypedef int Edge
ctypedef int Count
ctypedef int[::1] Ints
ctypedef const int[::1] ReadOnlyInts
ctypedef int[:, ::1] Table

cdef enum:
    NONE = -1
    FAR = 2147483647
    AHEAD = 16

cpdef Ints ints(Count length)
cpdef Ints filled(Count length, int value)
cpdef Table table(Count rows, Count columns)
cpdef Table filled_table(Count rows, Count columns, int value)
cpdef Ints ascending_order(Ints keys, Count bound)
cpdef void sort_row(Table rows, Count row) noexcept nogil
cpdef sort_rows(Table rows)

cdef extern from *:
    """
    #if defined(__GNUC__)
    #define FIVECC_PREFETCH(array, index, stride) \
        __builtin_prefetch((array).data + (Py_ssize_t)(index) * (stride))
    #else
    #define FIVECC_PREFETCH(array, index, stride) ((void)0)
    #endif
    #define FIVECC_PREFETCH_INT(array, index) FIVECC_PREFETCH(array, index, sizeof(int))
    #define FIVECC_PREFETCH_ROW(array, row) FIVECC_PREFETCH(array, row, (array).strides[0])
    """
    void prefetch "FIVECC_PREFETCH_INT"(ReadOnlyInts array, Py_ssize_t index) noexcept nogil
    void prefetch_row "FIVECC_PREFETCH_ROW"(Table array, Py_ssize_t row) noexcept nogil
