"""The routings and the numbers of parts that a plan may choose among, with the likeliest first."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import partial
from typing import TypeVar

from glowshop.v1.instance_pb2 import Job
from glowshop.v1.schedule_pb2 import Schedule
from glowshop_solver.model.layout import Options, route, routings_of
from glowshop_solver.model.limits import MAX_PARTS
from glowshop_solver.model.parts import Part, parts_in, parts_reported
from glowshop_solver.model.shop import Shop
from glowshop_solver.presolve.likeliest import likeliest_first

Option = TypeVar("Option")


def options_of(listed: Shop) -> Options:
    """What pins and the floor's reports leave open. A replan's previous plan comes first."""
    routings, parts = {}, {}
    for number, job in enumerate(listed.jobs):
        steps = job.operations[:]
        if names := routings_of(job):
            pinned = {step.routing for step in steps if step.HasField("pinned")}
            routings[number] = [name for name in names if name in pinned] or names
        for place, step in enumerate(steps):
            if step.max_parts > 1 and not step.HasField("pinned"):
                parts[number, place] = list(range(1, step.max_parts + 1))
    replan = listed.instance.replan
    options = as_planned(listed, Options(likeliest_first(listed, routings), parts), replan.previous)
    started = _used(listed, parts_reported(replan))
    reported = {(actual.job, actual.operation) for actual in replan.actuals}
    done = reported | {(row.job, row.operation) for row in replan.previous.operations if replan.followed_plan}
    ranked, begun = {**options.routings, **started.routings}, {name for name, _ in reported}
    for number in (number for number in ranked if listed.job_ids[number] in begun):
        ranked[number] = sorted(
            ranked[number], key=partial(_skips_steps, listed.jobs[number], reported, done)
        )
    # What has started is a fact, even where the instance would now rule it out.
    return Options(ranked, {**options.parts, **started.parts})


def _skips_steps(job: Job, reported: set[tuple[str, str]], done: set[tuple[str, str]], routing: str) -> bool:
    keys = [(job.id, step.id) for step in job.operations[:]]
    follows = route(job, routing).items()
    return any(
        keys[place] in reported and keys[one] not in done for place, befores in follows for one in befores
    )


def as_planned(shop: Shop, options: Options, plan: Schedule) -> Options:
    """The same options, with those first that the plan takes."""
    used = _used(shop, parts_in(plan.operations[:]))
    return Options(
        {job: _led_by(used.routings.get(job, ()), names) for job, names in options.routings.items()},
        {step: _led_by(used.parts.get(step, ()), counts) for step, counts in options.parts.items()},
    )


def settled(options: Options, shop: Shop, operations: Iterable[int]) -> Options:
    """Without those that would take any of these selected operations away, or put other work before them."""
    routings, parts = dict(options.routings), dict(options.parts)
    for operation in (operation for operation in operations if not shop.is_join[operation]):
        job, place = int(shop.job_of[operation]), int(shop.steps["listed"][operation])
        if shop.operations[operation].routing:
            routings[job] = routings[job][:1]
        elif len(names := routings.get(job, ())) > 1:
            # A step of all routings may follow other steps in each.
            befores = {name: set(route(shop.jobs[job], name)[place]) for name in names}
            routings[job] = [name for name in names if befores[name] <= befores[names[0]]]
        if (job, place) in parts:
            parts[job, place] = parts[job, place][:1]
    return Options(routings, parts)


def without(options: Options, shop: Shop, operations: Iterable[int]) -> Options | None:
    """Without those that have any of these operations; None if that leaves a job without any."""
    routings, parts = dict(options.routings), dict(options.parts)
    for operation in operations:
        job, row = int(shop.job_of[operation]), shop.steps[operation]
        step, routing = (job, int(row["listed"])), shop.operations[operation].routing
        if counts := [count for count in parts.get(step, ()) if count != row["parts"]]:
            parts[step] = counts
        elif routing and (names := [name for name in routings[job] if name != routing]):
            routings[job] = names
        else:
            return None
    return Options(routings, parts)


def _led_by(leaders: Sequence[Option], options: Sequence[Option]) -> list[Option]:
    return sorted(options, key=lambda option: option not in leaders)


def _used(shop: Shop, work: Iterable[Part]) -> Options:
    routings: dict[int, list[str]] = {}
    parts: dict[tuple[int, int], list[int]] = {}
    counts: dict[str, dict[str, int]] = defaultdict(dict)
    for part in work:
        counts[part.job].setdefault(part.operation, part.of)
    for number, job in enumerate(shop.jobs):
        for place, step in enumerate(job.operations[:] if job.id in counts else ()):
            if count := counts[job.id].get(step.id):
                if step.routing:
                    routings.setdefault(number, [step.routing])
                if step.max_parts > 1 or 1 < count <= MAX_PARTS:
                    parts[number, place] = [min(max(count, 1), MAX_PARTS)]
    return Options(routings, parts)
