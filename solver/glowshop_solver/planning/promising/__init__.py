"""Quoting a date for a new order."""

from glowshop_solver.planning.promising.quote import promise

__all__ = ["promise"]
