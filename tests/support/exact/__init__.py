"""Optima of tiny instances, by two methods that share no code with the solver."""

from tests.support.exact.brute_force import brute_force_optimum
from tests.support.exact.model import exact_optimum, exact_schedule

__all__ = ["brute_force_optimum", "exact_optimum", "exact_schedule"]
