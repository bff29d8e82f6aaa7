"""Starting schedules by Lagrangian relaxation: jobs bid for machine time until little is overbooked."""

from glowshop_solver.search.negotiation.negotiator import Negotiator

__all__ = ["Negotiator"]
