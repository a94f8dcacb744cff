"""Distances and driving times, put in the order of the places."""
