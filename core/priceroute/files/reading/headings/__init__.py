"""Which column of a table fills which field."""
