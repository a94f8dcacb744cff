"""From a scenario and its plan to files."""
