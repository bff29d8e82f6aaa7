"""Replanning requests for tests."""

import random

from glowshop.v1.instance_pb2 import Instance
from glowshop_solver.presolve.compile import compile_instance
from glowshop_solver.report import build_schedule
from tests.support.instances import job, step


def replanning(instance, previous, followed_plan=True, **fields):
    """A copy of the instance that revises a schedule."""
    copy = Instance(replan={"previous": previous, "followed_plan": followed_plan, **fields})
    copy.MergeFrom(instance)
    return copy


def repaired_plan(request):
    """What a replan on machines alone starts from, before any search."""
    compiled = compile_instance(request)
    return build_schedule(compiled, compiled.repaired)


def repaired(instance, previous, **replan):
    return repaired_plan(replanning(instance, previous, **replan))


def actual(name, start, end=None, machine="saw", operation="1", **fields):
    """A report, by default on a job's first operation."""
    return {"job": name, "operation": operation, "machine": machine, "start": start, "end": end, **fields}


def times(schedule):
    return [(row.start, row.end) for row in schedule.operations]


def moves(schedule):
    return {(move.job, move.operation): (move.kind, move.reason) for move in schedule.replan.moves}


def disturbed(instance, previous, seed):
    """A replan at a random time, after a breakdown and a rush order."""
    rng = random.Random(seed)
    now = rng.randint(0, max(row.end for row in previous.operations) // 2)
    request = replanning(instance, previous, now=now, frozen_horizon=rng.choice([0, 4, 10, 100]))
    since = max(0, now + rng.randint(-3, 3))
    rng.choice(request.machines[:]).downtimes.add(start=since, end=since + rng.randint(1, 10))
    steps = [step({rng.choice(instance.machines[:]).id: rng.randint(1, 5)}, family=name) for name in "ab"]
    request.jobs.append(job("rush", *steps, due=now + 8, tardiness_cost=5))
    return request


def reported_until_now(request, share=1.0, seed=0):
    """Report a share of the work that the previous plan began before now, as it was planned."""
    rng, replan = random.Random(seed), request.replan
    for row in (row for row in replan.previous.operations if row.start < replan.now and rng.random() < share):
        fields = {name: getattr(row, name) for name in ("job", "operation", "part", "machine", "start")}
        replan.actuals.add(end=row.end if row.end <= replan.now else None, resources=row.resources, **fields)
    return request
