"""Weeks of a planner's work, played against a model of the true floor."""

import random

import pytest

from glowshop.v1.instance_pb2 import DEPARTURE_ASSUMED
from glowshop.v1.planning_pb2 import PromiseJobRequest, ReviseRunRequest
from glowshop.v1.schedule_pb2 import BREACH_KIND_PROMISE
from glowshop_solver import promise, revise, suggest_remedies
from glowshop_solver.model.limits import MAX_TIME
from glowshop_solver.planning.by_part import part_key
from glowshop_solver.planning.conversion import copied
from glowshop_solver.planning.ledger import key_of
from glowshop_solver.planning.losses import losses
from glowshop_solver.planning.quantities import scale_job
from tests.planning.floor import MACHINES, MAINTENANCE, Floor
from tests.planning.helpers import down, planned
from tests.support.calendars import DAY
from tests.support.instances import places


class Planner:
    """Does what planners do, and remembers what they have said."""

    def __init__(self, seed, has_people, has_routings):
        self.rng = random.Random(seed)
        self.floor = Floor(self.rng, has_people, has_routings)
        for _ in range(5):
            order = self.floor.new_order()
            self.floor.orders[order.id] = order
        self.floor.exports.append(self.floor.export())
        self.plan = planned(self.floor.export())
        self.finished, self.promised, self.stops, self.assumed = {}, {}, set(), set()

    def revise(self, *changes, **fields):
        before, now = self.plan, self.floor.now
        self.plan = before.revised(now, *changes, **fields)
        if before.instance.replan.now + 1 < now:
            self.check_an_idle_revision_changes_nothing(before, changes, fields)
        lost = losses(before.instance, before.schedule, self.plan.instance, self.plan.schedule)
        assert [loss.description for loss in lost if " is broken by " not in loss.description] == []
        self.check()

    def report(self):
        """Late news too: the steps may be long past, or taken as done and never begun."""
        keys = _known_steps(self.plan)
        keys = self.rng.sample(keys, min(len(keys), 3))
        keys += [key_of(a) for a in self.plan.instance.replan.actuals if not (a.HasField("end") or a.assumed)]
        runs = {part_key(run): run for key in keys for run in self.floor.runs.of(key)}
        self.finished |= {part: run for part, run in runs.items() if self.floor.is_finished(part)}
        self.revise(*(one for key in keys for one in self.floor.true_reports(key)))

    def load_export(self):
        export = self.rng.choice(self.floor.exports[-4:])
        if export.jobs:
            self.revise(export=export)

    def add_order(self):
        order = self.floor.new_order()
        order.tardiness_cost = 50
        self.floor.orders[order.id] = order
        self.revise({"add_job": order}, frozen_horizon=self.rng.choice([0, 240]))

    def change_order(self):
        if len(names := sorted(self.floor.open_orders() & self.plan.jobs.keys())) < 3:
            return
        order = self.floor.orders[self.rng.choice(names)]
        if self.rng.random() < 0.3:
            self.floor.cancelled.add(order.id)
            self.revise({"cancel_job": order.id})
            return
        order.due += self.rng.randint(1, DAY)
        scale_job(self.plan.instance, order, 2)
        self.revise(
            {"edit_job": {"job": order.id, "due": order.due, "quantity": float(order.labels["quantity"])}}
        )

    def break_down(self):
        start = max(0, self.floor.now + self.rng.randint(-DAY, 200))
        stop = self.rng.choice(MACHINES), start, start + self.rng.randint(30, 2 * DAY)
        self.stops.add(stop)
        self.revise(down(*stop))

    def correct_breakdown(self):
        if ahead := sorted(stop for stop in self.stops if stop[2] > self.floor.now):
            name, start, end = old = self.rng.choice(ahead)
            self.stops ^= {old, (name, start, end + 45)}
            times = {"remove": {"start": start, "end": end}, "add": {"start": start, "end": end + 45}}
            self.revise({"downtime": {"machine": name, **times}})

    def promise(self):
        order, horizon = self.floor.new_order(), self.rng.choice([0, 240])
        order.due = self.floor.now + self.rng.randint(60, 2 * DAY)
        request = PromiseJobRequest(job=order, now=self.floor.now, frozen_horizon=horizon)
        answer = promise(self.plan.instance, self.plan.schedule, request, seconds=0.05)
        offer = answer.rush if answer.HasField("rush") and self.rng.random() < 0.5 else answer
        self.floor.orders[order.id] = copied(offer.changes[0].add_job)
        self.floor.orders[order.id].ClearField("promised")
        self.promised[order.id], before = max(order.due, offer.completion), self.plan
        self.revise(*offer.changes, frozen_horizon=horizon)
        assert self.plan.instance.replan.accepted
        assert (
            max(end for key, (*_, end) in self.plan.parts.items() if key[0] == order.id) == offer.completion
        )
        if offer is answer:
            assert self.plan.places.items() <= places(answer.schedule).items()
        if offer is not answer or not answer.warnings:
            self.check_only_these_lose(before, getattr(offer, "delayed_jobs", ()))
        assert order.id not in {breach.job for breach in self.plan.schedule.replan.breaches}

    def apply_remedy(self):
        before = self.plan
        found = suggest_remedies(before.instance, before.schedule, self.floor.now, seconds=0.1, threads=1)
        for remedy in found.remedies[:1]:
            self.revise(*remedy.changes)
            assert self.plan.schedule.objective == pytest.approx(remedy.figures.objective)
            self.check_only_these_lose(before, remedy.delayed_jobs)

    def check_only_these_lose(self, before, delayed):
        tardiness = {result.job: result.tardiness for result in before.schedule.jobs}
        worse = {
            r.job: r.tardiness
            for r in self.plan.schedule.jobs
            if r.tardiness > tardiness.get(r.job, MAX_TIME)
        }
        assert worse.items() <= {one.job: one.tardiness for one in delayed}.items()

    def check(self):
        plan, floor = self.plan, self.floor
        self.assumed |= {
            r.job for r in plan.instance.replan.ledger.orders if r.departure == DEPARTURE_ASSUMED
        }
        assert floor.open_orders() <= plan.jobs.keys() | self.assumed
        assert not floor.cancelled & plan.jobs.keys()
        for key, run in self.finished.items():
            assert plan.parts.get(key) in (None, (run.machine, run.start, run.end))
        remembered = plan.jobs.keys() | {record.job for record in plan.instance.replan.ledger.orders}
        self.promised = {name: date for name, date in self.promised.items() if name in remembered}
        ends = {result.job: result.completion for result in plan.schedule.jobs}
        broken = {b.job: b.excess for b in plan.schedule.replan.breaches if b.kind == BREACH_KIND_PROMISE}
        assert broken == {
            name: ends[name] - date for name, date in self.promised.items() if ends.get(name, 0) > date
        }
        for name in floor.open_orders() & plan.jobs.keys():
            stated, true = plan.jobs[name], floor.orders[name]
            assert (stated.due, stated.labels["quantity"]) == (true.due, true.labels["quantity"])
            assert [step.modes for step in stated.operations] == [step.modes for step in true.operations]
        downtimes = {(m.id, one.start, one.end) for m in plan.instance.machines for one in m.downtimes}
        expected = self.stops | {("saw", *times) for times in MAINTENANCE}
        assert {one for one in downtimes if one[2] > floor.now} == {
            one for one in expected if one[2] > floor.now
        }

    def check_an_idle_revision_changes_nothing(self, before, changes, fields):
        """With all frozen, since a search would hand the floor another plan. So would an overrun."""
        idle = before.revised(
            self.rng.randint(before.instance.replan.now, self.floor.now), frozen_horizon=MAX_TIME
        )
        has_expired = _known_steps(idle) != _known_steps(before)
        if idle.parts.items() <= before.parts.items() and not has_expired:
            request = ReviseRunRequest(now=self.floor.now, changes=changes, **fields)
            assert _state(revise(idle.instance, idle.schedule, request).instance) == _state(
                self.plan.instance
            )


def _known_steps(plan):
    """Those of open orders, and of the finished ones that can still be corrected."""
    finished = [record.finished for record in plan.instance.replan.ledger.orders]
    return sorted((job.id, step.id) for job in (*plan.instance.jobs, *finished) for step in job.operations)


def _state(instance):
    """The work that is still to do, and what has been done of the open orders."""
    done = {part_key(a): (a.machine, a.start, a.end, a.assumed) for a in instance.replan.actuals}
    steps = {part_key(row): None for row in instance.replan.previous.operations} | done
    is_all_done = len(instance.jobs) == 1 and all(place and place[2] for place in steps.values())
    return None if is_all_done else (steps, {job.id for job in instance.jobs})


def play(seed, has_people, has_routings, turns):
    planner = Planner(seed, has_people, has_routings)
    actions = [planner.report, planner.load_export, planner.add_order, planner.promise] * 2
    actions += [planner.change_order, planner.break_down, planner.correct_breakdown, planner.apply_remedy]
    for _ in range(turns):
        planner.floor.work(planner.plan.schedule, planner.floor.now + planner.rng.randint(30, DAY))
        planner.rng.choice(actions)()
    planner.add_order()
    planner.revise(export=planner.floor.export(), followed_plan=False)
    return planner


@pytest.mark.parametrize(
    ("has_people", "has_routings"),
    [(False, False), (True, False), (False, True)],
    ids=["machines", "people", "routings"],
)
@pytest.mark.parametrize("seed", range(3))
def test_weeks_of_revisions_lose_no_order_no_report_and_no_promise(seed, has_people, has_routings):
    planner = play(seed, has_people, has_routings, turns=40)
    assert planner.floor.now > 14 * DAY
    assert planner.floor.open_orders() <= planner.plan.jobs.keys()
