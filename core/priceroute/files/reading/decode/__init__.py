"""The first stage: from bytes to grids of cells, or to a whole scenario."""
