"""Quoting a date for a new order."""

from glowshop_solver.planning.promising.promise import promise

__all__ = ["promise"]
