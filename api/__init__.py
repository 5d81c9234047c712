"""The 1- to 5-edge-connected components of a graph, with the cuts that prove them."""
