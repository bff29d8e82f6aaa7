"""One plant, replanned ten times while its floor departs from each plan."""

import random
from itertools import pairwise

import pytest

from glowshop.v1.schedule_pb2 import BREACH_KIND_DEADLINE, BREACH_KIND_MAX_LAG
from tests.support.instances import job, places, step
from tests.support.random_instances import (
    EVERYTHING,
    FEATURES,
    random_instance,
    random_schedule,
    some_features,
)
from tests.support.replans import replanning
from tests.support.solving import solved

ROUNDS = 10


class Shopfloor:
    """Follows the latest plan, has mishaps, and reports what it likes, when it likes."""

    def __init__(self, seed, features, jobs=6):
        self.rng = random.Random(seed)
        self.plant = random_instance(seed, features=features - {"pins"}, jobs=jobs, steps=3, machines=3)
        self.plan, self.now, self.reports = random_schedule(self.plant, seed), 0, {}

    def next_request(self):
        rng, before = self.rng, self.now
        self.now += rng.randint(1, 8)
        # It is entered now, and may have begun at any time since the last replan.
        since = rng.randint(before, self.now + 2)
        mishap = rng.choice(["breakdown", "absence", "delivery", "rush", "overrun", "overrun"])
        if mishap == "breakdown":
            rng.choice(self.plant.machines[:]).downtimes.add(start=since, end=since + rng.randint(1, 8))
        elif mishap == "absence" and self.plant.resources:
            rng.choice(self.plant.resources[:]).downtimes.add(start=since, end=since + rng.randint(1, 15))
        elif mishap == "delivery":
            for supply in (one for material in self.plant.materials for one in material.supplies):
                supply.time += rng.randint(0, 9) if supply.time > before else 0
        elif mishap == "rush":
            work = step({rng.choice(self.plant.machines[:]).id: rng.randint(1, 5)}, family="a")
            self.plant.jobs.append(job(f"rush {self.now}", work, due=self.now, deadline=self.now + 9))
        self._report(before, is_overrunning=mishap == "overrun")
        horizon = rng.choice([0, 5, 15, 1000])
        return replanning(
            self.plant, self.plan, now=self.now, frozen_horizon=horizon, actuals=self.reports.values()
        )

    def _report(self, before, is_overrunning):
        self.reports = {key: report for key, report in self.reports.items() if "end" in report}
        for row in self.plan.operations:
            key = row.job, row.operation
            report = {"job": row.job, "operation": row.operation, "machine": row.machine, "start": row.start}
            if row.start < before and row.end <= before and self.rng.random() < 0.5:
                self.reports[key] = {**report, "end": row.end, "resources": row.resources[:]}
            elif is_overrunning and row.start < before < row.end and self.rng.random() < 0.7:
                self.reports[key] = {**report, "remaining": self.rng.choice([None, 1, 6])}


def broken_limits(plant, schedule):
    times, broken = places(schedule), set()
    lasts = {order.id: (order.id, order.operations[-1]) for order in plant.jobs}
    for order in plant.jobs:
        steps = [(order.id, operation) for operation in order.operations]
        for (job_id, earlier), (_, later) in [
            *((lasts[part], steps[0]) for part in order.after),
            *pairwise(steps),
        ]:
            wait = times[order.id, later.id][1] - times[job_id, earlier.id][2]
            if earlier.HasField("max_lag") and wait > earlier.max_lag:
                broken.add((order.id, later.id, BREACH_KIND_MAX_LAG, wait - earlier.max_lag))
        end = times[order.id, steps[-1][1].id][2]
        if order.HasField("deadline") and end > order.deadline:
            broken.add((order.id, steps[-1][1].id, BREACH_KIND_DEADLINE, end - order.deadline))
    return broken


def replan_ten_times(floor):
    for _ in range(ROUNDS):
        then, before = floor.now, places(floor.plan)
        request = floor.next_request()
        now, frozen_until = floor.now, floor.now + request.replan.frozen_horizon

        floor.plan = schedule = solved(request)

        reasons = {(move.job, move.operation): move.reason for move in schedule.replan.moves}
        for key, place in places(schedule).items():
            planned = before.get(key)
            if planned and planned[1] < then and planned[2] <= then:
                assert place == planned, "finished work stays as it was"
            if place[1] < now:
                assert planned and planned[0] == place[0] and planned[1] <= place[1], (
                    "nothing new starts in the past"
                )
            elif planned and now <= planned[1] < frozen_until and place[:2] != planned[:2]:
                assert reasons[key], "frozen work moves only for a reason"
        for key, report in floor.reports.items():
            assert "end" in report or places(schedule)[key][2] >= now, "running work is not finished"
        breaches = {(one.job, one.operation, one.kind, one.excess) for one in schedule.replan.breaches}
        assert breaches == broken_limits(floor.plant, schedule)


@pytest.mark.parametrize("seed", range(6))
def test_on_machines_alone(seed):
    replan_ten_times(Shopfloor(seed, FEATURES))


@pytest.mark.parametrize("seed", range(8))
def test_with_people_tools_and_rules(seed):
    replan_ten_times(Shopfloor(seed, some_features(seed) if seed % 2 else EVERYTHING))
