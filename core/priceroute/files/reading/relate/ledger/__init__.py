"""From the lines of a sales ledger to one row for each account."""
