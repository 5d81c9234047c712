"""Integer arrays in, integer arrays out: no I/O and no node keys."""
