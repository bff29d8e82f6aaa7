"""Glowshop against CP-SAT, on the same cores."""
