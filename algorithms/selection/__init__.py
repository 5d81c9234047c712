"""From a complete collection of 4-cuts to a few that do not cross (paper 3-5)."""
