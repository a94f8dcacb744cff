"""Grids of cells and the tables in them, as the stages hand them on."""
