"""Where places are: the kind of their coordinates, and the unit."""
