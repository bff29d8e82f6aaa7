"""Tabu search on the critical path, for shops that only want a short makespan."""

from glowshop_solver.search.tabu.search import TabuSearch, applies_to
from glowshop_solver.search.tabu.strategy import MakespanStrategy

__all__ = ["MakespanStrategy", "TabuSearch", "applies_to"]
