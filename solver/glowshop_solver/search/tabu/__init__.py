"""Tabu search on the critical path: the local search for shops that only want a short makespan."""

from glowshop_solver.search.tabu.search import TabuSearch, applies_to

__all__ = ["TabuSearch", "applies_to"]
