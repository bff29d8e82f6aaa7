"""Making the instance that revises a plan, so that the caller keeps no books."""

from glowshop_solver.planning.revising.stages import Revised, at_time, revise, taken_up

__all__ = ["Revised", "at_time", "revise", "taken_up"]
