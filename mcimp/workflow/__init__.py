"""Joins analysis, simulation and decision into findings."""
