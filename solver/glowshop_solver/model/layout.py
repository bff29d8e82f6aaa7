"""Which steps exist: an order's routing, the parts of a split step, and the joins where branches end.

A layout may hold several options at once, for a search to choose among. One of each kind is selected.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple, Self

import numpy as np

from glowshop.v1.instance_pb2 import Job, Mode, Operation
from glowshop_solver.model.arrays import NONE, Records, record
from glowshop_solver.model.columns import Column, column, offsets

STEP = record(
    listed=np.int64,  # its place among its job's operations in the instance; a join has its last step's
    part=np.int64,  # from 1; 0 for a step that is not split, and for a join
    parts=np.int64,
    # A join is no work. It bears the due date of several steps or parts, and ends with the latest of them.
    is_join=np.bool_,
    is_selected=np.bool_,
    is_last=np.bool_,  # no work of its job follows it
    first_share=np.float64,  # 0 if it follows work of its job; the others of one selection add up to 1
    # The operations of all options for this step, and of this routing.
    step_begin=np.int64,
    step_end=np.int64,
    routing_begin=np.int64,
    routing_end=np.int64,
)
_DUE_FIELDS = ("due", "due_from", "earliness_cost", "tardiness_cost")


class Options(NamedTuple):
    """Of each list, the first is selected. Jobs without routings, and steps that stay whole, are left out."""

    routings: Mapping[int, Sequence[str]]  # by job
    parts: Mapping[tuple[int, int], Sequence[int]]  # by job and place in its list

    def selected(self) -> Self:
        return type(self)(
            {job: names[:1] for job, names in self.routings.items()},
            {step: counts[:1] for step, counts in self.parts.items()},
        )

    @property
    def leave_a_choice(self) -> bool:
        return any(len(options) > 1 for options in (*self.routings.values(), *self.parts.values()))


def routings_of(job: Job) -> list[str]:
    return [name for name in dict.fromkeys(step.routing for step in job.operations[:]) if name]


def route(job: Job, routing: str) -> dict[int, list[int]]:
    """The steps that a job runs in a routing, each with those that it follows, by place in its list."""
    follows: dict[int, list[int]] = {}
    places: dict[str, int] = {}
    latest: list[int] = []
    for place, step in enumerate(job.operations[:]):
        if step.routing in ("", routing):
            named = dict.fromkeys(step.follows.operations)
            follows[place] = [places[name] for name in named if name in places]
            follows[place] += [] if step.HasField("follows") else latest
            places[step.id], latest = place, [place]
    return follows


def part_of(step: Operation, parts: int) -> Operation:
    """One of so many equal parts. The due date is not the part's, but the join's."""
    part = Operation()
    part.CopyFrom(step)
    for mode in part.modes:
        mode.duration = mode.fixed_duration - (mode.fixed_duration - mode.duration) // parts
    for taken in part.consumes:
        taken.quantity /= parts
    for made in part.produces:
        made.quantity /= parts
    for field in _DUE_FIELDS:
        part.ClearField(field)  # type: ignore[arg-type]
    return part


class Layout:
    """Operations are numbered job by job, and none comes before one of its job that it waits for."""

    def __init__(self, jobs: list[Job], options: Options | None) -> None:
        """Without options, each job is a chain of its steps as they are listed."""
        branched = {} if options is None else dict(_branched_jobs(jobs, options))
        lists = [branched[n].operations if n in branched else j.operations[:] for n, j in enumerate(jobs)]
        self.operations = [operation for own in lists for operation in own]
        self.job_begin = offsets(column([len(own) for own in lists]))
        self.job_of = np.repeat(np.arange(len(jobs)), np.diff(self.job_begin))
        self.is_branched = np.zeros(len(jobs), np.bool_)
        self.is_branched[list(branched)] = True
        self.steps = steps = _chains(self.job_begin, self.job_of)

        chained = np.flatnonzero(~steps["is_last"] & ~self.is_branched[self.job_of])
        links = [np.column_stack((chained, chained + 1))]
        for number, job in branched.items():
            begin = self.job_begin[number]
            steps[begin : begin + len(job.rows)] = job.rows
            links.append(column(job.links).reshape(-1, 2) + begin)
        for edge in ("step_begin", "step_end", "routing_begin", "routing_end"):
            steps[edge] += self.job_begin[self.job_of]
        # The earlier and the later operation of each precedence within a job.
        self.links: Column = np.concatenate(links)


def _chains(job_begin: Column, job_of: Column) -> Records:
    steps, lengths = np.zeros(len(job_of), STEP), np.diff(job_begin)[job_of]
    places = np.arange(len(job_of)) - job_begin[job_of]
    steps["listed"], steps["parts"], steps["is_selected"] = places, 1, True
    steps["is_last"], steps["first_share"] = places == lengths - 1, places == 0
    steps["step_begin"], steps["step_end"], steps["routing_end"] = places, places + 1, lengths
    return steps


def _branched_jobs(jobs: list[Job], options: Options) -> Iterator[tuple[int, "_BranchedJob"]]:
    parts: dict[int, dict[int, Sequence[int]]] = {}
    for (number, place), counts in options.parts.items():
        if max(counts) > 1:
            parts.setdefault(number, {})[place] = counts
    for number, job in enumerate(jobs):
        is_chain = number not in options.routings and number not in parts
        if not is_chain or any(step.HasField("follows") for step in job.operations[:]):
            yield number, _BranchedJob(job, options.routings.get(number, [""]), parts.get(number, {}))


class _BranchedJob:
    """One job's operations, numbered from 0. Each routing has its own copy of the steps that all share."""

    def __init__(self, job: Job, routings: Sequence[str], parts: Mapping[int, Sequence[int]]) -> None:
        self._listed, self._parts = job.operations[:], parts
        self.operations: list[Operation] = []
        self.rows: list[tuple[float, ...]] = []  # of STEP
        self.links: list[int] = []  # in pairs
        routes = [route(job, routing) for routing in routings]
        lasts = [last for steps in routes for last in self._add_routing(steps, steps is routes[0])]
        if len(lasts) > 1:
            place, own = max(routes[0]), len(self.operations)
            self._add_join(self._listed[place], lasts, ())
            self.rows.append((place, 0, 1, True, True, False, 0, own, own + 1, NONE, NONE))

    def _add_routing(self, steps: dict[int, list[int]], is_selected: bool) -> list[int]:
        """Returns the operations that none follows."""
        sizes = {place: self._size(place) for place in steps}
        routing = len(self.operations), len(self.operations) + sum(sizes.values())
        followed = {before for befores in steps.values() for before in befores}
        first_share = 1 / sum(not befores for befores in steps.values())
        members: dict[int, list[int]] = {place: [] for place in steps}
        for place, befores in steps.items():
            step, counts = self._listed[place], self._parts.get(place, [1])
            ranges = len(self.operations), len(self.operations) + sizes[place], *routing
            for count in counts:
                own = list(range(len(self.operations), len(self.operations) + count))
                is_chosen, share = is_selected and count == counts[0], 0 if befores else first_share / count
                self.operations += [step if count == 1 else part_of(step, count)] * count
                self.rows += [
                    (
                        place,
                        part * (count > 1),
                        count,
                        False,
                        is_chosen,
                        place not in followed,
                        share,
                        *ranges,
                    )
                    for part in range(1, count + 1)
                ]
                if count > 1 and step.HasField("due"):
                    self._add_join(step, own, _DUE_FIELDS)
                    self.rows.append((place, 0, count, True, is_chosen, False, 0, *ranges))
                members[place] += own
            for before in befores:
                self.links += [end for link in product(members[before], members[place]) for end in link]
        return [member for place in steps if place not in followed for member in members[place]]

    def _size(self, place: int) -> int:
        has_due = self._listed[place].HasField("due")
        return sum(count + (count > 1 and has_due) for count in self._parts.get(place, [1]))

    def _add_join(self, step: Operation, members: list[int], fields: Sequence[str]) -> None:
        self.links += [end for member in members for end in (member, len(self.operations))]
        terms = {field.name: value for field, value in step.ListFields() if field.name in fields}
        self.operations.append(Operation(id=step.id, modes=[Mode(machine=step.modes[0].machine)], **terms))
