"""Simulated annealing: the local search for due dates, calendars, setups and pins."""

from glowshop_solver.search.annealing.restarts import Restarts

__all__ = ["Restarts"]
