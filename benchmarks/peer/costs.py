"""An instance's objective in the whole numbers that CP-SAT needs. Nothing is rounded away."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from glowshop.v1.instance_pb2 import Instance, Job, Operation

Step = tuple[str, str]
"""The ids of a job and of one of its operations."""


class Due(NamedTuple):
    step: Step
    time: int
    earliness_cost: int
    tardiness_cost: int


class WholeCosts(NamedTuple):
    makespan_cost: int
    dues: list[Due]


def whole_costs(instance: Instance) -> WholeCosts:
    """All rates, times the least factor that makes them whole."""
    objective, dated = instance.objective, list(_dated(instance))
    rates = [
        (_rate("earliness_cost", 0.3, owner, instance), _rate("tardiness_cost", 0.7, owner, instance))
        for _, owner in dated
    ]
    makespan_rate = Fraction(
        str(objective.makespan_cost if objective.HasField("makespan_cost") else int(not dated))
    )
    scale = math.lcm(makespan_rate.denominator, *(rate.denominator for pair in rates for rate in pair))
    dues = [
        Due(step, owner.due, int(early * scale), int(late * scale))
        for (step, owner), (early, late) in zip(dated, rates, strict=True)
    ]
    return WholeCosts(int(makespan_rate * scale), dues)


def _dated(instance: Instance) -> Iterator[tuple[Step, Job | Operation]]:
    for job in instance.jobs:
        if job.HasField("due"):
            yield (job.id, job.operations[-1].id), job
        for operation in job.operations:
            if operation.HasField("due"):
                yield (job.id, operation.id), operation


def _rate(field: str, default: float, owner: Job | Operation, instance: Instance) -> Fraction:
    for source in (owner, instance.objective):
        if field in (descriptor.name for descriptor, _ in source.ListFields()):
            return Fraction(getattr(source, field)).limit_denominator(10**6)
    return Fraction(str(default))
