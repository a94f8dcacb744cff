"""Distances, driving times and the shapes of routes from real roads, by OSRM."""
