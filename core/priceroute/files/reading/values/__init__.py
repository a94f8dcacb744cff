"""What a cell or a heading says beyond a bare number."""
