"""How many pieces each row of a schedule works on."""

import math
from collections.abc import Iterator

from glowshop.v1.instance_pb2 import Job, Operation
from glowshop_solver.model.scrap import pieces_at
from glowshop_solver.model.shop import Shop


def labelled_quantity(item: Job | Operation) -> float:
    """NaN without a label that is a number."""
    try:
        return float(item.labels.get("quantity", ""))
    except ValueError:
        return math.nan


def shared_out(pieces: float, parts: int) -> list[float]:
    """By part. Whole pieces stay whole: 100 in three parts are 34, 33 and 33."""
    if pieces % 1 or pieces < parts:
        return [pieces / parts] * parts
    each, left_over = divmod(pieces, parts)
    return [each + (part < left_over) for part in range(parts)]


def pieces_of(shop: Shop) -> Iterator[tuple[int, float]]:
    """The operations that work on other than their job's quantity, each with its own."""
    steps = shop.folded.jobs.operations
    if not (shop.steps["part"].any() or steps.scrap_share or "quantity" in steps.labels):
        return
    rows = shop.steps[["listed", "part", "parts", "is_join"]].tolist()
    for number, job in enumerate(shop.jobs):
        own, ordered = range(shop.job_begin[number], shop.job_begin[number + 1]), labelled_quantity(job)
        routing = max(shop.operations[operation].routing for operation in own)
        planned = pieces_at(job, ordered, routing) if _is_count(ordered) else {}
        for operation in own:
            place, part, parts, is_join = rows[operation]
            step = shop.operations[operation]
            lot = labelled_quantity(step) if "quantity" in step.labels else planned.get(place, math.nan)
            if _is_count(lot) and not is_join and (part or lot != ordered):
                yield operation, shared_out(lot, parts)[part - 1]


def _is_count(quantity: float) -> bool:
    """A label is free text, and may be any number."""
    return 0 <= quantity < 1e15
