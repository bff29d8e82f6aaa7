"""A lower bound by Lagrangian relaxation: capacity is priced, not limited, so that jobs do not interact."""

from glowshop_solver.bounds.lagrangian.bound import LagrangianBound

__all__ = ["LagrangianBound"]
