"""Positions for places that have only an address, a postcode or a town."""
