"""Which operation follows which in a schedule, along a route, on a machine or with a resource."""

from typing import NamedTuple

import numpy as np

from glowshop_solver.model.arrays import NONE
from glowshop_solver.model.columns import Column
from glowshop_solver.report.obstacles import Obstacles
from glowshop_solver.report.stretches import Stretches
from glowshop_solver.report.timetable import Timetable
from glowshop_solver.report.usage import Usage

# In place of a resource's number, for the arcs along a route and on a machine.
ROUTE, MACHINE = -2, -1


class Arcs(NamedTuple):
    """`after` could start `slack` sooner before it ran into `before`."""

    before: Column
    after: Column
    slack: Column
    link: Column  # ROUTE, MACHINE, or the resource that passes from one to the other


def arcs_of(table: Timetable, usage: Usage, obstacles: Obstacles) -> Arcs:
    """An oven load is one node, its leader."""
    parts = [_machine_arcs(table, obstacles), _route_arcs(table, obstacles)]
    if table.shop.features.shared_machines:
        parts.append(_place_arcs(table, usage))
    if len(usage.uses.users):
        parts.append(_resource_arcs(table, usage, obstacles))
    before, after, slack, link = map(np.concatenate, zip(*parts, strict=True))
    return Arcs(table.leaders[before], table.leaders[after], np.maximum(slack, 0), link)


def _route_arcs(table: Timetable, obstacles: Obstacles) -> Arcs:
    before, after = table.shop.precedences
    slack = table.starts[after] - table.ends[before] - obstacles.handovers.arc_lags
    return Arcs(before, after, slack, np.full(len(before), ROUTE))


def _machine_arcs(table: Timetable, obstacles: Obstacles) -> Arcs:
    after = np.flatnonzero(table.earlier != NONE)
    before = table.earlier[after]
    waits_for_setter = np.where(table.has_staffed_setup, table.setup_starts - table.free, 0)
    slack = table.starts - obstacles.set_up + waits_for_setter
    idle_until_now = table.free[after] - table.ends[before]
    return Arcs(before, after, slack[after] + idle_until_now, np.full(len(after), MACHINE))


def _place_arcs(table: Timetable, usage: Usage) -> Arcs:
    """On a shared machine, an operation follows the one that last left it full."""
    users = np.flatnonzero(table.shares_machine & table.takes_machine)
    stays = Stretches(table.machines, table.starts, table.ends).where(users)
    earlier, later = _last_to_end(stays)
    machines, ends = stays.owners[later], stays.ends[earlier]
    was_full = usage.places_taken.at(machines, ends - 1) >= table.shop.rules.machine_capacities[machines]
    slack = (stays.starts[later] - ends)[was_full]
    return Arcs(users[earlier[was_full]], users[later[was_full]], slack, np.full(len(slack), MACHINE))


def _resource_arcs(table: Timetable, usage: Usage, obstacles: Obstacles) -> Arcs:
    """Work follows the use of a resource that last left too little for it."""
    stretches, amounts, users = usage.uses
    earlier, later = _last_to_end(stretches)
    resources, ends, takers = stretches.owners[later], stretches.ends[earlier], users[later]
    is_setup = later >= len(usage.for_work.users)
    slack = stretches.starts[later] - ends + is_setup * (table.starts - obstacles.set_up)[takers]
    begins = stretches.starts[later] <= table.starts[takers]
    kept = begins & (users[earlier] != takers) & (usage.spare.at(resources, ends - 1) < amounts[later])
    return Arcs(users[earlier][kept], takers[kept], slack[kept], resources[kept])


def _last_to_end(stretches: Stretches) -> tuple[Column, Column]:
    """Pairs of positions: an earlier and a later stretch of one owner, with no other end between them."""
    owners, starts, ends = stretches
    span = ends.max(initial=0) + 1
    by_end = np.argsort(owners * span + ends, kind="stable")
    found = np.searchsorted((owners * span + ends)[by_end], owners * span + starts, side="right") - 1
    later = np.flatnonzero((found >= 0) & (owners[by_end[found]] == owners))
    return by_end[found[later]], later


def slack_before(table: Timetable, obstacles: Obstacles) -> Column:
    """How much sooner each operation could start, were no other in its way."""
    shop, starts = table.shop, table.starts
    allowed = np.maximum(np.maximum(shop.operation_releases, obstacles.supplied), table.compiled.floor.now)
    slack = np.maximum(starts - allowed, 0)
    # A step that closed hours or the like kept out since it could first have been there gains nothing.
    handovers, previous = obstacles.handovers, obstacles.handovers.previous
    lags = handovers.lags + handovers.trips
    own_time = handovers.sums_so_far((table.ends - starts)[previous] * (previous != NONE) + lags)
    undelayed, readies = shop.releases[shop.job_of] + own_time, table.ends[previous] + lags
    waiting = np.flatnonzero((own_time > 0) & (undelayed < readies) & (readies < starts))
    waiting = waiting[obstacles.set_up[waiting] < readies[waiting]]
    blocked_since = obstacles.blocked_since(waiting, starts[waiting], undelayed[waiting])
    slack[waiting[blocked_since == undelayed[waiting]]] = 0
    return slack
