"""The fourth stage: from cells to values, with the units that they were given in."""
