"""Why jobs are late."""

from glowshop_solver.report.lateness.delays import Delays

__all__ = ["Delays"]
