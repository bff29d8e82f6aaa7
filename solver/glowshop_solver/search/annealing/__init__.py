"""Simulated annealing: the local search for due dates, calendars, setups and pins."""

from glowshop_solver.search.annealing.annealer import Annealer

__all__ = ["Annealer"]
