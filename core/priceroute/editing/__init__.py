"""Changes to a scenario. Each returns a new, checked one, so that undoing is only going back to the old."""
