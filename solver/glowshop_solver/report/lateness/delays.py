"""Each late job's time from release to completion, summed by cause."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from glowshop.v1.schedule_pb2 import DelayKind, Lateness, Schedule
from glowshop_solver.model.arrays import NONE
from glowshop_solver.model.columns import Column, Mask, column
from glowshop_solver.model.transports import location_of
from glowshop_solver.presolve.proofs import earliest_completions
from glowshop_solver.report.lateness.account import Account
from glowshop_solver.report.lateness.causes import Causes, Losses
from glowshop_solver.report.lateness.tracing import Tracing
from glowshop_solver.report.lateness.waits import Waits
from glowshop_solver.report.obstacles import Obstacles
from glowshop_solver.report.stretches import totals
from glowshop_solver.report.timetable import Timetable

_KINDS = len(DelayKind.values())
# A cause that explains less of a job's lateness than this share does not lead its reasons.
_LEAST_TO_LEAD = 0.05


class Delays:
    def __init__(self, table: Timetable, obstacles: Obstacles, late: Mask) -> None:
        self._table, self._late, shop = table, late, table.shop
        self._components, self._locations = (
            obstacles.components,
            list(map(location_of, shop.instance.machines)),
        )
        waits, causes = Waits(table, obstacles, late), Causes(table, obstacles)
        in_oven = shop.rules.batch_capacities[table.machines] > 0
        overlong = np.clip((table.work.worked - table.work.durations) * in_oven, 0, waits.processing)
        self._processing = totals(shop.job_of, waits.processing - overlong, len(late))

        ahead, own = waits.to_start.split_at(waits.readies)
        lagging, travelling = np.flatnonzero(waits.lags), np.flatnonzero(waits.trips)
        loaded = np.flatnonzero(overlong)
        losses = [
            *causes.of_waits(own),
            causes.of_components(waits.for_components),
            Losses(DelayKind.DELAY_KIND_LAG, lagging, np.full(len(lagging), NONE), waits.lags[lagging]),
            Losses(
                DelayKind.DELAY_KIND_TRANSPORT,
                travelling,
                table.machines[travelling],
                waits.trips[travelling],
            ),
            Losses(DelayKind.DELAY_KIND_LOAD, loaded, table.machines[loaded], overlong[loaded]),
        ]
        account = Account.of(list(causes.of_waits(ahead)), losses, list(causes.of_pauses(waits.pauses)))
        # A first step that waits for a component has no earlier steps at which the time could have passed.
        is_first = obstacles.handovers.previous[account.operations] == NONE
        is_own = is_first & account.is_of(DelayKind.DELAY_KIND_COMPONENT)
        self._account = account._replace(is_earlier=account.is_earlier & ~is_own)
        self._tracing = Tracing(table, obstacles, waits)

    def explain(self, schedule: Schedule) -> None:
        """Give the late jobs of a schedule their `lateness`."""
        whys = {job: schedule.jobs[job].lateness for job in np.flatnonzero(self._late).tolist()}
        earliest = self._earliest_completions().tolist()
        for job, why in whys.items():
            why.processing, why.earliest_completion = self._processing[job], earliest[job]
            why.unavoidable = earliest[job] > self._table.shop.jobs[job].due
        self._add_delays(whys, column([result.tardiness for result in schedule.jobs]))
        self._add_coarse_parts(whys)

    def _add_delays(self, whys: dict[int, Lateness], tardiness: Column) -> None:
        account = self._tracing.traced(self._account)
        is_telling = self._tracing.is_telling(account)
        parts = account.is_earlier, account.is_indirect, is_telling, is_telling & account.is_stop
        jobs, kinds, ids, (durations, earlier, indirect, telling, stopped) = self._by_cause(account, *parts)
        # No cause explains more than all of the lateness. A stop is news: it counts double and wins ties.
        at_stake = np.minimum(tardiness, totals(jobs, durations, len(tardiness)))[jobs]
        explained = np.minimum(telling + stopped, at_stake) * (telling >= _LEAST_TO_LEAD * at_stake)
        order = np.lexsort((-durations, -stopped * (explained > 0), -explained, jobs))
        columns = jobs, kinds, ids, durations, earlier, indirect
        for job, *fields in zip(*(each[order].tolist() for each in columns), strict=True):
            delay = whys[job].delays.add()
            delay.kind, delay.id, delay.duration, delay.at_earlier_steps, delay.indirect = fields

    def _add_coarse_parts(self, whys: dict[int, Lateness]) -> None:
        """These say where the time passed, and trace nothing."""
        account = self._account
        jobs, kinds, ids, (durations, closed) = self._by_cause(account, account.is_by_hours | account.is_stop)
        columns, order = (jobs, kinds, ids, durations, closed), np.argsort(-durations, kind="stable")
        for job, kind, name, duration, shut in zip(*(each[order].tolist() for each in columns), strict=True):
            why = whys[job]
            if kind == DelayKind.DELAY_KIND_MACHINE_BUSY:
                why.machine_waits.add(id=name, duration=duration)
            elif kind == DelayKind.DELAY_KIND_COMPONENT:
                why.component_waits.add(id=name, duration=duration)
            elif kind == DelayKind.DELAY_KIND_SETUP:
                why.setups += duration
            elif kind in (DelayKind.DELAY_KIND_LAG, DelayKind.DELAY_KIND_TRANSPORT):
                why.lags += duration
            else:
                why.closed += shut
                why.held += duration - shut

    def _by_cause(
        self, account: Account, *parts: Mask
    ) -> tuple[Column, Column, NDArray[np.object_], list[Column]]:
        """A row for each job and cause: the job, the kind, the id, and the time in all and in some parts."""
        jobs, kinds, culprits = (
            self._table.shop.job_of[account.operations],
            account.kinds,
            self._named(account),
        )
        keys = (jobs * _KINDS + kinds) * (culprits.max(initial=0) + 2) + culprits
        _, firsts, rows = np.unique(keys, return_index=True, return_inverse=True)
        amounts = account.durations, *(account.durations * part for part in parts)
        sums = [totals(rows, some, len(firsts)) for some in amounts]
        ids = np.array(self._ids(kinds[firsts], culprits[firsts]), dtype=object)
        return jobs[firsts], kinds[firsts], ids, sums

    def _named(self, account: Account) -> Column:
        """The culprits, with a component's step as its job, and one machine for all of a location."""
        culprits, first_at = account.culprits.copy(), dict[str, int]()
        locations = [first_at.setdefault(name, number) for number, name in enumerate(self._locations)]
        for kind, named in (
            (DelayKind.DELAY_KIND_COMPONENT, self._components.job_of),
            (DelayKind.DELAY_KIND_TRANSPORT, column(locations)),
        ):
            culprits[account.kinds == kind] = named[culprits[account.kinds == kind]]
        return culprits

    def _earliest_completions(self) -> Column:
        compiled, last = self._table.compiled, self._table.shop.last_operations
        if not (compiled.has_choices or compiled.needs_booking or compiled.shop.features.transports):
            return compiled.earliest_ends[last]
        ends = earliest_completions(
            compiled.floor, compiled.options, np.arange(len(last))[self._late].tolist()
        )
        return column([ends.get(job, 0) for job in range(len(last))])

    def _ids(self, kinds: Column, culprits: Column) -> list[str]:
        shop = self._table.shop
        ids: dict[int, list[str]] = defaultdict(lambda: shop.machine_ids)
        ids[DelayKind.DELAY_KIND_RESOURCE_BUSY] = ids[DelayKind.DELAY_KIND_RESOURCE_ABSENT] = (
            shop.needs.resource_ids
        )
        ids[DelayKind.DELAY_KIND_MATERIAL] = shop.rules.material_ids
        ids[DelayKind.DELAY_KIND_COMPONENT] = self._components.job_ids
        ids[DelayKind.DELAY_KIND_TRANSPORT] = self._locations
        causes = zip(kinds.tolist(), culprits.tolist(), strict=True)
        return ["" if culprit == NONE else ids[kind][culprit] for kind, culprit in causes]
