"""Weeks of scrap, rework and changes to assemblies, in which no piece may appear or vanish."""

import random
from collections import Counter
from contextlib import contextmanager

import pytest

from glowshop.v1.planning_pb2 import PromiseJobRequest
from glowshop_solver import InvalidInputError, promise
from glowshop_solver.planning.ledger import key_of
from glowshop_solver.planning.quantities import net_output
from tests.planning.helpers import good, lots, of, planned, resized
from tests.support.calendars import DAY
from tests.support.instances import job, material, shop, step

STOCK = {"steel": 1e6, "plate": 15, "frame": 0, "bike": 0}
RECIPES = {"plate": ("steel", 1), "frame": ("plate", 2), "bike": ("frame", 1)}


def order(rng, name, product, quantity):
    """Two steps, of which the first may be split and the second has another routing."""
    taken, each = RECIPES[product]
    first = step({"m1": 30 * quantity, "m2": 40 * quantity}, consumes=lots(**{taken: each * quantity}))
    first.max_parts = rng.choice([0, 2])
    lasts = [
        step({one: 20 * quantity}, produces=lots(**{product: quantity}), routing=one) for one in ("m3", "m4")
    ]
    due = rng.randint(DAY, 9 * DAY) if product == "bike" else None
    return job(name, first, *lasts, labels=of(quantity, product), due=due, earliness_cost=0)


@contextmanager
def _unless(*refusals):
    """A material whose makers have left for good counts as bought, and no order shows how to make it."""
    try:
        yield
    except InvalidInputError as error:
        if not any(words in str(error) for words in refusals):
            raise


class Planner:
    """The floor follows the plan, but for its scrap, and keeps its own count of the stock."""

    def __init__(self, seed):
        self.rng, self.now, self.count = random.Random(seed), 0, 0
        jobs = [job("far", {"m1": 1}, release=300 * DAY, due=301 * DAY)]
        for number in range(3):
            for product, quantity in (("plate", 40), ("frame", 20), ("bike", 20)):
                jobs.append(order(self.rng, f"{product}{number}", product, quantity))
        materials = [material(name, *[(0, quantity)] * bool(quantity)) for name, quantity in STOCK.items()]
        self.plan = planned(shop(*jobs, materials=materials))
        # By step, what it has taken and made.
        self.moved = {}

    def revise(self, *changes):
        self._note_work()
        self.plan = self.plan.revised(self.now, *changes)
        self._note_work()
        ahead = {key_of(row) for row in self.plan.schedule.operations}
        stock = Counter(STOCK)
        for key, moved in self.moved.items():
            stock.update({} if key in ahead else moved)
        stock.update(
            net_output(
                s for name, one in self.plan.jobs.items() for s in one.operations if (name, s.id) in ahead
            )
        )
        assert {name: self.plan.stock(name) for name in STOCK} == pytest.approx(
            {name: stock[name] for name in STOCK}, abs=1e-4
        )
        for shortage in self.plan.instance.replan.ledger.shortages:
            if "lacks" in shortage.description:
                assert self.plan.stock(shortage.material) == pytest.approx(0, abs=1e-4)
        again = self.plan.revised(self.now)
        assert (again.shortages, again.jobs.keys()) == (self.plan.shortages, self.plan.jobs.keys())

    def _note_work(self):
        """A finished order may still be corrected, so the ledger's word on it counts."""
        instance, finished = self.plan.instance, self.plan.instance.replan.ledger.orders
        rows = [row for row in self.plan.schedule.operations if row.start < self.now]
        rows += [actual for record in finished for actual in record.actuals]
        jobs = {one.id: one for one in (*instance.jobs, *(record.finished for record in finished))}
        self.moved = {key: moved for key, moved in self.moved.items() if key[0] not in jobs}
        for key in set(map(key_of, rows)):
            self.moved[key] = net_output(one for one in jobs[key[0]].operations if one.id == key[1])

    def _unstarted(self):
        begun = {row.job for row in self.plan.schedule.operations if row.start < self.now}
        return sorted(self.plan.jobs.keys() - begun - {"far"})

    def spoil(self):
        rows = [row for row in self.plan.schedule.operations if row.end <= self.now and row.operation == "1"]
        if rows := [row for row in rows if row.job != "far" and not row.part]:
            name = self.rng.choice(rows).job
            self.revise(
                good(name, "1", int(float(self.plan.jobs[name].labels["quantity"]) * self.rng.random()))
            )

    def rework(self):
        if short := sorted(self.plan.shortages):
            name = self.rng.choice(short)[0]
            with _unless("no order shows how", "all supplies"):
                self.revise({"rework": {"job": name}})

    def resize(self):
        if names := self._unstarted():
            self.revise(resized(self.rng.choice(names), self.rng.randint(5, 40)))

    def cancel(self):
        if names := self._unstarted():
            self.revise({"cancel_job": self.rng.choice(names)})

    def add(self):
        self.count += 1
        added = order(self.rng, f"new{self.count}", self.rng.choice(list(RECIPES)), 20)
        with _unless("all supplies"):
            self.revise({"add_job": added})

    def promise(self):
        self.revise()
        self.count, before = self.count + 1, self.plan
        request = PromiseJobRequest(job=job(f"P{self.count}"), product="bike", quantity=15, now=self.now)
        with _unless("no order of the run", "can be promised"):
            self.revise(*promise(before.instance, before.schedule, request, seconds=0.02).changes)
            assert self.plan.instance.replan.accepted
            assert all(
                lack <= before.shortages.get(key, 0) + 1e-6 for key, lack in self.plan.shortages.items()
            )


@pytest.mark.parametrize("seed", range(3))
def test_weeks_of_scrap_and_changes_keep_the_stock_true(seed):
    planner = Planner(seed)
    actions = [planner.spoil, planner.rework] * 2 + [
        planner.resize,
        planner.cancel,
        planner.add,
        planner.promise,
    ]
    for turn in range(30):
        planner.now += 15 * DAY if turn == 22 else planner.rng.randint(30, DAY // 2)
        planner.rng.choice(actions)()
    assert planner.moved
