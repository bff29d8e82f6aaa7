"""How many pieces each step works on, so that the ordered quantity is left after the expected scrap."""

import math

from glowshop.v1.instance_pb2 import Job
from glowshop_solver.model.layout import route


def pieces_at(job: Job, quantity: float, routing: str) -> dict[int, float]:
    """By place in the job's list, for the steps of one routing. A whole quantity gives whole pieces."""
    follows, steps = route(job, routing), job.operations[:]
    pieces = dict.fromkeys(follows, quantity)
    for place in reversed(follows):
        pieces[place] /= 1 - steps[place].scrap_share
        if quantity % 1 == 0:
            # 93 / (1 - 0.07) is a hair above 100.
            pieces[place] = float(math.ceil(round(pieces[place], 6)))
        for before in follows[place]:
            pieces[before] = max(pieces[before], pieces[place])
    return pieces
