"""An instance read once into columns, because reading messages is slow."""

import copy
from collections.abc import Container, Iterable, Sequence
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np

from glowshop.v1.instance_pb2 import Instance, Job, Operation
from glowshop.v1.schedule_pb2 import Rates, ScheduledOperation
from glowshop_solver.model.arcs import (
    Arc,
    ArcKind,
    are_trips,
    chain_bounds,
    chain_ranks,
    closed_up,
    stated_arcs,
    with_pegs,
)
from glowshop_solver.model.arrays import FOREVER, NONE, Floats, Records, record
from glowshop_solver.model.changeovers import Changeovers, changeovers_of
from glowshop_solver.model.columns import Column, Mask, column, offsets
from glowshop_solver.model.features import Features, features_of, fold
from glowshop_solver.model.layout import Layout, Options
from glowshop_solver.model.needs import Needs
from glowshop_solver.model.parts import Part, parts_in, parts_reported
from glowshop_solver.model.rates import rates_of
from glowshop_solver.model.rules import Rules
from glowshop_solver.model.transports import Travel
from glowshop_solver.model.violations import quoted

_DUE_DATE = record(
    operation=np.int64, time=np.int64, due_from=np.int64, earliness_cost=np.float64, tardiness_cost=np.float64
)
# So much of a made material goes to `taker` from `maker` or, if that is NONE, from the supply at `time`.
PEG = record(material=np.int64, quantity=np.float64, taker=np.int64, maker=np.int64, time=np.int64)
_FOLLOWING_FROM_ARCS = (
    "arcs",
    "chain_begin",
    "chain_of",
    "incoming",
    "operation_releases",
    "precedence_rank",
    "predecessors",
)


class Shop:
    """What an instance says, with the operations of one `Layout`. An unknown machine reads as NONE.

    Without options it holds the steps as listed. If they have branches, that serves only to check them.
    """

    def __init__(self, instance: Instance, options: Options | None = None) -> None:
        self.instance, self.options = instance, options
        self.machine_ids = [machine.id for machine in instance.machines]
        self.machine_numbers = {name: number for number, name in enumerate(self.machine_ids)}

        self.jobs = list(instance.jobs)
        self.job_ids = [job.id for job in self.jobs]
        self.job_numbers = {name: number for number, name in enumerate(self.job_ids)}
        self.releases = column([job.release for job in self.jobs])
        self._layout = layout = Layout(self.jobs, options)
        self.operations, self.steps, self.is_branched = layout.operations, layout.steps, layout.is_branched
        self.job_begin, self.job_of = layout.job_begin, layout.job_of
        # Each ends when its job does. In a job with several last steps, it is a join.
        self.last_operations = self.job_begin[1:] - 1
        self.is_join: Mask = self.steps["is_join"]
        self.pegs: Records = np.zeros(0, PEG)
        self.has_all_options = False

        self.operation_ids = [operation.id for operation in self.operations]
        self.pausable = np.array([operation.pausable for operation in self.operations], dtype=np.bool_)
        self.lags = column([operation.lag for operation in self.operations])
        self.pins = {
            number: (self.machine_numbers.get(operation.pinned.machine, NONE), operation.pinned.start)
            for number, operation in self._steps_with("pinned")
        }
        self.mode_counts = column([len(operation.modes) for operation in self.operations])

    @cached_property
    def folded(self) -> Any:
        return fold(self.instance)

    def _steps_with(self, field: Literal["pinned", "due"]) -> list[tuple[int, Operation]]:
        if not self.folded.jobs.operations.HasField(field):
            return []
        return [(number, step) for number, step in enumerate(self.operations) if step.HasField(field)]

    @cached_property
    def features(self) -> Features:
        return features_of(self.instance, self.folded)

    @property
    def uses_resources_or_rules(self) -> bool:
        return any(self.features)

    @cached_property
    def needs(self) -> Needs:
        return Needs(self.instance, self.operations, int(self.mode_begin[-1]), self.features)

    @cached_property
    def rules(self) -> Rules:
        modes = int(self.mode_begin[-1])
        return Rules(self.instance, self.operations, modes, self.features, self.steps["is_last"])

    @cached_property
    def operation_releases(self) -> Column:
        """Each operation's earliest start: its release, its pegged supplies and a first step's job's."""
        is_first = self.steps["first_share"] > 0
        releases: Column = np.maximum(self.rules.step_releases, self.releases[self.job_of] * is_first)
        np.maximum.at(releases, self.pegs["taker"], self.pegs["time"])
        return releases

    @cached_property
    def operation_deadlines(self) -> Column:
        """Each operation's latest end: its job's deadline on a last step, and else FOREVER."""
        deadlines = np.full(len(self.operations), FOREVER)
        deadlines[self.last_operations] = np.clip(self.rules.deadlines, -FOREVER // 2, FOREVER)
        return deadlines

    @cached_property
    def _modes(self) -> tuple[Column, Column]:
        """Read on first use, so that too many can be refused first."""
        machines, durations = [], []
        number_of = self.machine_numbers.get
        for operation in self.operations:
            for mode in operation.modes[:]:
                machines.append(number_of(mode.machine, NONE))
                durations.append(mode.duration)
        return column(machines), column(durations)

    @property
    def mode_machines(self) -> Column:
        return self._modes[0]

    @property
    def mode_durations(self) -> Column:
        return self._modes[1]

    @cached_property
    def mode_begin(self) -> Column:
        return offsets(self.mode_counts)

    @cached_property
    def mode_operations(self) -> Column:
        return np.repeat(np.arange(len(self.operations)), self.mode_counts)

    @cached_property
    def families(self) -> list[str]:
        return [operation.family for operation in self.operations]

    @cached_property
    def setups(self) -> list[Changeovers]:
        """By machine."""
        instance, met = self.instance, [{machine.initial_family} for machine in self.instance.machines]
        if instance.families:
            # All that is listed counts, so that every selection of steps has the same tables.
            mounted = {mount.family for mount in instance.replan.mounts}
            begun = {actual.job for actual in instance.replan.actuals}
            for job in self.jobs:
                for step in job.operations[:]:
                    if job.id in begun:
                        mounted.add(step.family)
                    for mode in step.modes[:]:
                        met[self.machine_numbers[mode.machine]].add(step.family)
            met = [own | mounted for own in met]
        return changeovers_of(instance, met)

    @cached_property
    def components(self) -> dict[int, list[int]]:
        """For each assembly job, the jobs that it comes after."""
        return {
            number: [self.job_numbers[name] for name in dict.fromkeys(job.after)]
            for number, job in enumerate(self.jobs)
            if job.after
        }

    @cached_property
    def stated_arcs(self) -> Records:
        """Those of every option, and none for pegs."""
        assert self.options is not None or not self.features.branches, "its steps are not laid out"
        return stated_arcs(self._layout, self.components, self.lags, self.rules)

    @cached_property
    def arcs(self) -> Records:
        """All that any selected step owes another, sorted by the later one."""
        arcs, is_selected = self.stated_arcs, self.steps["is_selected"]
        if not (self.has_all_options or is_selected.all()):
            arcs = arcs[is_selected[arcs["before"]] & is_selected[arcs["after"]]]
        return with_pegs(arcs, self.pegs, self.lags) if len(self.pegs) else arcs

    def pegged(self, pegs: Records) -> Self:
        """The same shop, in which each step waits for the made materials that these pegs give it."""
        shop = copy.copy(self)
        for name in _FOLLOWING_FROM_ARCS:
            vars(shop).pop(name, None)
        shop.pegs = pegs
        return shop

    def unpegged(self) -> Self:
        """The same shop with only the arcs and releases that the instance states."""
        return self.pegged(self.pegs[:0])

    def with_all_options(self) -> Self:
        """The same shop without pegs, and with the arcs of the steps that are not selected."""
        shop = self.unpegged()
        shop.has_all_options = True
        return shop

    @cached_property
    def travel(self) -> Travel:
        return Travel(self.instance)

    def lags_between(self, arcs: Records, machines: Column) -> Column:
        """By arc, its lag and the travel between these machines of the operations."""
        trips = self.travel.between(machines[arcs["before"]], machines[arcs["after"]])
        lags: Column = arcs["lag"] + trips * are_trips(arcs)
        return lags

    def closed_up(self, ends: Column) -> Column:
        """These ends, but with each join at the latest end that it stands for."""
        return closed_up(np.where(self.is_join, 0, ends), self.arcs[self.arcs["kind"] == ArcKind.JOIN])

    def open_arcs(self, has_started: Mask) -> Records:
        """Those into work that has not started. They are a `Problem`'s, row by row."""
        return self.arcs[~has_started[self.arcs["after"]]]

    @property
    def precedences(self) -> tuple[Column, Column]:
        """The earlier and the later operation of every arc."""
        return self.arcs["before"], self.arcs["after"]

    @cached_property
    def incoming(self) -> list[list[Arc]]:
        """By operation, the arcs into it."""
        lists: list[list[Arc]] = [[] for _ in self.operations]
        for arc in map(Arc._make, self.arcs.tolist()):
            lists[arc.after].append(arc)
        return lists

    @cached_property
    def batches_in(self) -> Column:
        """By operation, the transfer batches in which its lot arrives; of several, the most demanding."""
        batches, arcs = np.full(len(self.operations), FOREVER), self.stated_arcs
        np.minimum.at(batches, arcs["after"], np.where(arcs["batches"] > 1, arcs["batches"], FOREVER))
        return np.where(batches == FOREVER, 1, batches)

    @cached_property
    def predecessors(self) -> list[list[int]]:
        lists: list[list[int]] = [[] for _ in self.operations]
        for before, after in zip(*(side.tolist() for side in self.precedences), strict=True):
            lists[after].append(before)
        return lists

    @cached_property
    def chain_begin(self) -> Column:
        """The first operation of each chain, then their number. A job without branches or pegs is one."""
        if self.options is None and not len(self.pegs):
            return self.job_begin
        return chain_bounds(self.job_of, with_pegs(self.stated_arcs, self.pegs, self.lags))

    @cached_property
    def chain_of(self) -> Column:
        return np.repeat(np.arange(len(self.chain_begin) - 1), np.diff(self.chain_begin))

    @cached_property
    def precedence_rank(self) -> list[int]:
        """A number for each operation that is greater than those of its predecessors."""
        count, ranks = len(self.operations), chain_ranks(self.chain_of, *self.precedences)
        rank: list[int] = (ranks[self.chain_of] * count + np.arange(count)).tolist()
        return rank

    @cached_property
    def rates(self) -> Rates:
        """The rates that hold where a job or an operation states none."""
        return rates_of(self.instance, self.folded)

    @cached_property
    def spreads(self) -> Floats:
        """By machine, the standard deviation of true working times as a share of the planned ones."""
        usual, machines = self.rates.duration_spread, self.instance.machines
        return np.array([m.duration_spread if m.HasField("duration_spread") else usual for m in machines])

    @cached_property
    def due_dates(self) -> Records:
        """Every due date with its rates. A job's sits on its last operation."""
        early, late, has_windows = self.rates.earliness_cost, self.rates.tardiness_cost, self.features.windows

        def row(operation: int, item: Job | Operation) -> tuple[int, int, int, float, float]:
            return (
                operation,
                item.due,
                item.due_from if has_windows and item.HasField("due_from") else item.due,
                item.earliness_cost if item.HasField("earliness_cost") else early,
                item.tardiness_cost if item.HasField("tardiness_cost") else late,
            )

        lasts = zip(self.last_operations.tolist(), self.jobs, strict=True)
        rows = [row(number, step) for number, step in self._steps_with("due")]
        rows += [row(last, job) for last, job in lasts if job.HasField("due")]
        return np.array(rows, dtype=_DUE_DATE)

    @property
    def makespan_cost(self) -> float:
        return self.rates.makespan_cost

    @cached_property
    def operation_job_ids(self) -> list[str]:
        return [self.job_ids[job] for job in self.job_of.tolist()]

    @cached_property
    def keys(self) -> list[Part]:
        """By operation, what a schedule's row calls it. Joins have no rows."""
        parts = (self.steps[field].tolist() for field in ("part", "parts"))
        return list(map(Part._make, zip(self.operation_job_ids, self.operation_ids, *parts, strict=True)))

    @cached_property
    def operation_numbers(self) -> dict[tuple[str, str, int, int], int]:
        """The selected work, by its `Part`."""
        numbers: list[int] = np.flatnonzero(self.steps["is_selected"] & ~self.is_join).tolist()
        return {self.keys[number]: number for number in numbers}

    def numbers_of(self, rows: Sequence[ScheduledOperation]) -> list[int]:
        """By row; NONE for work that is unknown, of another routing, or in another number of parts."""
        number_of = self.operation_numbers.get
        if self.features.branches:
            return [number_of(part, NONE) for part in parts_in(rows)]
        return [number_of((row.job, row.operation, 0, 1), NONE) for row in rows]

    @cached_property
    def reported(self) -> list[int]:
        """The operation of each of a replan's actuals, or NONE."""
        replan = self.instance.replan
        if self.features.branches:
            return [self.operation_numbers.get(part, NONE) for part in parts_reported(replan)]
        return [self.operation_numbers.get((one.job, one.operation, 0, 1), NONE) for one in replan.actuals]

    def ancestors(self, operations: Iterable[int], *settled: Container[int]) -> list[int]:
        """All that must precede some operations, back to what is settled, in an order in which it can run."""
        found, pending = set(), list(operations)
        while pending:
            for before in self.predecessors[pending.pop()]:
                if before not in found and not any(before in group for group in settled):
                    found.add(before)
                    pending.append(before)
        return sorted(found, key=self.precedence_rank.__getitem__)

    def mode_rows(self, operation: int) -> range:
        return range(self.mode_begin[operation], self.mode_begin[operation + 1])

    def modes_of(self, operation: int) -> list[tuple[int, int]]:
        """The machine and the duration of each of an operation's modes."""
        rows = slice(self.mode_begin[operation], self.mode_begin[operation + 1])
        return list(zip(self.mode_machines[rows].tolist(), self.mode_durations[rows].tolist(), strict=True))

    def durations_on(self, operation: int, machine: int) -> list[int]:
        """How long an operation may take on a machine, shortest first; a machine may be listed twice."""
        return sorted({duration for option, duration in self.modes_of(operation) if option == machine})

    def path(self, operation: int) -> str:
        """An operation's field path in the instance."""
        return f"jobs[{self.job_of[operation]}].operations[{self.steps['listed'][operation]}]"

    def name(self, operation: int) -> str:
        """An operation as a message calls it."""
        job, part = self.job_ids[self.job_of[operation]], int(self.steps["part"][operation])
        return operation_name(job, self.operation_ids[operation], part)

    def machine_name(self, machine: int) -> str:
        return f"machine {quoted(self.machine_ids[machine])}"


def operation_name(job_id: str, operation_id: str, part: int = 0) -> str:
    return f"job {quoted(job_id)} operation {quoted(operation_id)}" + (f" part {part}" if part else "")
