"""Starting schedules by Lagrangian relaxation: machine time is priced until little is overbooked."""

from glowshop_solver.search.starts.relaxation.runner import Relaxation

__all__ = ["Relaxation"]
