"""The kinds of file, from their bytes to sheets of cells or to a whole scenario."""
