"""The third stage: from tables that are mixed, in parts or full of sales, to one table for each role."""
