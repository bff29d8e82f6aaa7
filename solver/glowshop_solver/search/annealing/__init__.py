"""Simulated annealing: the local search for due dates, calendars, setups and pins."""

from glowshop_solver.search.annealing.cooling import CoolingSwarm

__all__ = ["CoolingSwarm"]
