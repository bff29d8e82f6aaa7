"""Solving and revising in one step, with every plan verified."""

from typing import NamedTuple

import pytest

from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.planning_pb2 import ReviseRunRequest
from glowshop.v1.schedule_pb2 import Schedule
from glowshop.v1.search_pb2 import SolveOptions
from glowshop_solver import InvalidInputError, check_schedule, revise, solve
from glowshop_solver.planning.by_part import part_key
from glowshop_solver.planning.quantities import net_output
from tests.support.instances import places


class Plan(NamedTuple):
    instance: Instance
    schedule: Schedule
    warnings: list[str]

    @property
    def places(self):
        return places(self.schedule)

    @property
    def parts(self):
        return {part_key(row): (row.machine, row.start, row.end) for row in self.schedule.operations}

    @property
    def jobs(self):
        return {job.id: job for job in self.instance.jobs}

    def rows(self, job, operation):
        """The machine, start and end of each part."""
        rows = (row for row in self.schedule.operations if (row.job, row.operation) == (job, operation))
        return [(row.machine, row.start, row.end) for row in rows]

    def durations(self, job):
        return [step.modes[0].duration for step in self.jobs[job].operations]

    def lots(self, job):
        """What an order makes, and as negative numbers what it takes."""
        return dict(net_output(self.jobs[job].operations))

    def stock(self, name):
        """What is left of a material when all orders are done."""
        supplies = next(one.supplies for one in self.instance.materials if one.id == name)
        planned = {(row.job, row.operation) for row in self.schedule.operations}
        steps = [s for job in self.instance.jobs for s in job.operations if (job.id, s.id) in planned]
        return round(sum(supply.quantity for supply in supplies) + net_output(steps)[name], 6)

    @property
    def shortages(self):
        shortages = self.instance.replan.ledger.shortages
        return {(one.job, one.material or one.component): one.quantity for one in shortages}

    def says(self, *words):
        return any(all(word in warning for word in words) for warning in self.warnings)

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


def good(job, operation, pieces, **fields):
    return report(job, operation, state="WORK_STATE_FINISHED", quantity_done=pieces, **fields)


def resized(job, quantity):
    return {"edit_job": {"job": job, "quantity": quantity}}


def lots(**quantities):
    return [{"material": name, "quantity": quantity} for name, quantity in quantities.items()]


def of(quantity, product=None):
    """An order's labels."""
    return {"quantity": str(quantity), **({"product": product} if product else {})}


def down(machine, start, end):
    return {"downtime": {"machine": machine, "add": {"start": start, "end": end}}}


def pin(job, operation, machine, start):
    return {"pin": {"job": job, "operation": operation, "machine": machine, "start": start}}
