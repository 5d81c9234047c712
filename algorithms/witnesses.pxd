from .arrays cimport *
from .atoms cimport Atoms
from .forest cimport Forest
