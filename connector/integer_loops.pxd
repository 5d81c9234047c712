from .texts.memory cimport *
