"""The compiled loops that list routes and price them. Only the exact method compiles them."""
