from ..arrays cimport *
from ..forest cimport Forest
from .families cimport Families
