"""Tabu search on the critical path, for shops that only want a short makespan."""

from glowshop_solver.search.tabu.strategy import MakespanStrategy, applies_to

__all__ = ["MakespanStrategy", "applies_to"]
