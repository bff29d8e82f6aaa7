"""The improved glowworm swarm optimisation of Xia and Zheng."""

from glowshop_solver.search.paper.search import PaperSearch

__all__ = ["PaperSearch"]
