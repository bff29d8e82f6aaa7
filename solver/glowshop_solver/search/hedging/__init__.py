"""Planning for work that takes more or less time than planned."""

from glowshop_solver.search.hedging.hedges import hedges_of

__all__ = ["hedges_of"]
