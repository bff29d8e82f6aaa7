"""What a plan means for its orders: the figures that every summary gives."""

from statistics import fmean

from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.schedule_pb2 import Schedule
from glowshop_solver.formats.output.shares import Share
from glowshop_solver.model.limits import SAFE_CHANCE


class Outcomes:
    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        step_dues = {
            (job.id, step.id): step.due
            for job in instance.jobs
            for step in job.operations
            if step.HasField("due")
        }
        # The jobs with a due date, be it only on a step.
        self.dated = {job.id for job in instance.jobs if job.HasField("due")} | {job for job, _ in step_dues}
        # By how much each late job, or the latest of its steps, misses its due date.
        self.late = {result.job: result.tardiness for result in schedule.jobs if result.tardiness}
        first_starts: dict[str, int] = {}
        for entry in schedule.operations:
            first_starts[entry.job] = min(entry.start, first_starts.get(entry.job, entry.start))
            excess = entry.end - step_dues.get((entry.job, entry.operation), entry.end)
            if excess > self.late.get(entry.job, 0):
                self.late[entry.job] = excess
        self.on_time = Share(1 - len(self.late) / len(self.dated)) if self.dated else None
        # The jobs that lack pieces or components, however punctual they are.
        self.short = {shortage.job for shortage in instance.replan.ledger.shortages}

        self.chances = {
            result.job: Share(result.on_time_chance)
            for result in schedule.jobs
            if result.HasField("on_time_chance")
        }
        # The jobs that are on time in the plan but may well not be on the floor, the least likely first.
        self.at_risk = {
            job: chance
            for job, chance in sorted(self.chances.items(), key=lambda item: item[1])
            if chance < SAFE_CHANCE and job not in self.late
        }

        flows = [one.completion - first_starts[one.job] for one in schedule.jobs if one.job in first_starts]
        # The mean time from a job's first start to its completion.
        self.flow_time = fmean(flows) if flows else 0.0
        self.changeovers = sum(machine.setups for machine in schedule.machines)
