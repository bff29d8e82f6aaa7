"""What all choices of routings, parts and pegs share. Proofs and bounds rest on it, so they hold for each."""

from glowshop_solver.presolve.shared.view import NO_OPTIONS, SharedView, shared_view

__all__ = ["NO_OPTIONS", "SharedView", "shared_view"]
