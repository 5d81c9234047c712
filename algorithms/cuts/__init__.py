"""All 3-cuts and a complete collection of 4-cuts of 3-edge-connected graphs (paper 6 and 8-11)."""
