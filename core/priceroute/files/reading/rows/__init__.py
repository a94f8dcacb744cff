"""Which rows are which places: totals, order lines, and tables that are mixed or come in two parts."""
