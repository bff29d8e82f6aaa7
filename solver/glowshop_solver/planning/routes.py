"""Which of an order's steps wait for which, by id."""

from collections.abc import Container, Mapping
from functools import cached_property

from glowshop.v1.instance_pb2 import Job, Operation
from glowshop_solver.model.layout import route, routings_of
from glowshop_solver.planning.conversion import copied


class Route:
    """The steps of one routing, in the order of their list. Without a routing, what holds in any of them."""

    def __init__(self, job: Job, routing: str | None = None) -> None:
        listed = job.operations[:]
        routes = [route(job, name) for name in (every_routing(job) if routing is None else [routing])]
        self.steps: dict[str, Operation] = {}
        self.follows: dict[str, list[str]] = {}
        for place in sorted({place for own in routes for place in own}):
            step = self.steps[listed[place].id] = listed[place]
            befores = (listed[before].id for own in routes for before in own.get(place, ()))
            self.follows[step.id] = list(dict.fromkeys(befores))
        firsts = {place for own in routes for place, befores in own.items() if not befores}
        lasts = {place for own in routes for place in own.keys() - set().union(*own.values())}
        self.firsts, self.lasts = ([listed[place].id for place in sorted(ends)] for ends in (firsts, lasts))

    @cached_property
    def followers(self) -> dict[str, list[str]]:
        followers: dict[str, list[str]] = {name: [] for name in self.steps}
        for name, befores in self.follows.items():
            for before in befores:
                followers[before].append(name)
        return followers

    def later(self, step: str) -> list[str]:
        """All that waits for a step."""
        return _reached(self.followers, step)

    def earlier(self, step: str) -> list[str]:
        """All that a step waits for."""
        return _reached(self.follows, step)


def _reached(links: Mapping[str, list[str]], start: str) -> list[str]:
    found, pending = dict[str, None](), [start]
    while pending:
        news = [name for name in links.get(pending.pop(), ()) if name not in found]
        found |= dict.fromkeys(news)
        pending += news
    return list(found)


def every_routing(job: Job) -> list[str]:
    return routings_of(job) or [""]


def last_steps(job: Job) -> list[str]:
    """Those that nothing follows, in any routing."""
    return Route(job).lasts


def drop_steps(job: Job, names: Container[str]) -> None:
    """The steps that are left keep their order among themselves, and gain none."""
    steps = job.operations[:]
    if not any(step.id in names for step in steps):
        return
    kept = [copied(step) for step in steps if step.id not in names]
    if any(step.HasField("follows") for step in steps):
        routings = {step.routing for step in kept} - {""} or every_routing(job)
        follows: dict[str, list[str]] = {step.id: [] for step in steps}
        for routing in sorted(routings):
            own: dict[str, list[str]] = {}
            for name, befores in Route(job, routing).follows.items():
                own[name] = [
                    one for before in befores for one in (own[before] if before in names else [before])
                ]
                own[name] = list(dict.fromkeys(own[name]))
                follows[name] += own[name]
        for step in kept:
            step.follows.operations[:] = list(dict.fromkeys(follows[step.id]))
            step.follows.SetInParent()
    job.ClearField("operations")
    job.operations.extend(kept)


def keep_routing(job: Job, routing: str) -> None:
    """Drop the steps of the others."""
    others = {step.id for step in job.operations if step.routing not in ("", routing)}
    for number in reversed(range(len(job.operations))):
        step = job.operations[number]
        if step.id in others:
            del job.operations[number]
        elif not others.isdisjoint(step.follows.operations):
            step.follows.operations[:] = [name for name in step.follows.operations if name not in others]
