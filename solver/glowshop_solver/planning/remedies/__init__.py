"""Finding what would help a plan with late orders."""

from glowshop_solver.planning.remedies.trials import suggest_remedies

__all__ = ["suggest_remedies"]
