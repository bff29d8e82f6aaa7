"""Where more capacity would lower the cost."""

from glowshop_solver.report.bottlenecks.ranking import ranked_bottlenecks

__all__ = ["ranked_bottlenecks"]
