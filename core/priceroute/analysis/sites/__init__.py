"""Where a new depot should go."""
