"""Distances between places, from tables and from routing services."""
