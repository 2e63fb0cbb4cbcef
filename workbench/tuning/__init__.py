"""Searching, by simulation, for the cheapest design that meets demand in the shop as described."""
