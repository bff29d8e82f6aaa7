"""Solving and revising in one step, with every plan verified."""

from typing import NamedTuple

import pytest

from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.planning_pb2 import ReviseRunRequest
from glowshop.v1.schedule_pb2 import Schedule
from glowshop.v1.search_pb2 import SolveOptions
from glowshop_solver import InvalidInputError, check_schedule, revise, solve
from tests.support.instances import places


class Plan(NamedTuple):
    instance: Instance
    schedule: Schedule
    warnings: list[str]

    @property
    def places(self):
        return places(self.schedule)

    @property
    def jobs(self):
        return {job.id: job for job in self.instance.jobs}

    def revised(self, now, *changes, **fields):
        request = ReviseRunRequest(now=now, changes=changes, **fields)
        return planned(*revise(self.instance, self.schedule, request))

    def refusal(self, now, *changes, **fields):
        """The field and the description of the first violation."""
        with pytest.raises(InvalidInputError) as error:
            self.revised(now, *changes, **fields)
        return error.value.violations[0].field, error.value.violations[0].description


def planned(instance, warnings=()):
    schedule = solve(instance, SolveOptions(iteration_limit=1, threads=1))
    assert not check_schedule(instance, schedule).violations
    return Plan(instance, schedule, list(warnings))


def report(job, operation, **fields):
    return {"report": {"job": job, "operation": operation, **fields}}


def down(machine, start, end):
    return {"downtime": {"machine": machine, "add": {"start": start, "end": end}}}


def pin(job, operation, machine, start):
    return {"pin": {"job": job, "operation": operation, "machine": machine, "start": start}}
