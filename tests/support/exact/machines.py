"""What a machine asks of the work on it: places, loads, a sequence and setups."""

import itertools
from functools import partial

from tests.support.exact.choices import Choice
from tests.support.exact.runs import Run, crews
from tests.support.exact.terms import count, setup_between


def add_machine(model, timeline, instance, machine, tasks):
    """Constrain the tasks that may run on the machine. Returns each changeover's flag and its setup."""
    if count(machine, "capacity") > 1:
        _add_places(model, timeline, machine, tasks)
        return []
    if machine.batch_capacity:
        presences = _add_loads(model, machine, tasks)
    else:
        presences = [task.occupies[machine.id] for task in tasks]
    return _add_sequence(
        model, timeline, machine, tasks, presences, partial(setup_between, instance, machine)
    )


def _add_places(model, timeline, machine, tasks):
    stays = [
        model.new_optional_interval_var(
            task.start, model.new_int_var(0, timeline.horizon, ""), task.end, task.occupies[machine.id], ""
        )
        for task in tasks
    ]
    model.add_cumulative(stays, [1] * len(stays), machine.capacity)


def _add_loads(model, machine, tasks):
    """Each task leads a load, which lasts as long as it does, or joins one. Returns whether each leads."""
    leads = {task: model.new_bool_var("") for task in tasks}
    joins = {task: [] for task in tasks}
    for leader in tasks:
        model.add_implication(leads[leader], ~leader.is_stretched())
        size = count(leader.operation, "size")
        for task in tasks:
            if task is not leader and task.operation.family == leader.operation.family:
                joined = model.new_bool_var("")
                joins[task].append(joined)
                size += count(task.operation, "size") * joined
                model.add_implication(joined, leads[leader])
                model.add(task.start == leader.start).only_enforce_if(joined)
                model.add(task.end == leader.end).only_enforce_if(joined)
        model.add(size <= machine.batch_capacity)
    for task in tasks:
        model.add_exactly_one([~task.occupies[machine.id], leads[task], *joins[task]])
    return list(leads.values())


def _add_sequence(model, timeline, machine, tasks, presences, setup_of):
    """A circuit through the machine's operations or loads, so that setups bind neighbours only."""
    worked = list(itertools.accumulate(timeline.hours[machine.id], initial=0))
    earlier = [(0, 0, machine.initial_family)]
    earlier += [(t.end, t.column(worked[run.end] for run in t.runs), t.operation.family) for t in tasks]
    arcs, changeovers = [(0, 0, model.new_bool_var(""))], []
    for node, (task, present) in enumerate(zip(tasks, presences, strict=True), 1):
        arcs += [(node, node, ~present), (node, 0, model.new_bool_var(""))]
        work_start = task.column(worked[run.start] for run in task.runs)
        staffed = []
        for number, (end, work_end, family) in enumerate(earlier):
            if number == node:
                continue
            follows, setup = model.new_bool_var(""), setup_of(family, task.operation.family)
            arcs.append((number, node, follows))
            model.add(work_start >= work_end + setup.duration).only_enforce_if(follows)
            if setup.duration or setup.cost:
                changeovers.append((follows, setup))
            if setup.duration and machine.setup_needs:
                staffed.append((follows, end, setup.duration))
        if staffed:
            task.setups[machine.id] = _staffed_setup(model, timeline, machine, task, staffed)
    model.add_circuit(arcs)
    return changeovers


def _staffed_setup(model, timeline, machine, task, cases):
    """The setup before a task; each case is a predecessor's flag, its end and the setup's duration."""
    runs = [
        run
        for duration in sorted({duration for _, _, duration in cases})
        for crew in crews(machine.setup_needs)
        for run in timeline.runs(machine.id, crew, duration)
    ]
    setup = Choice(model, [Run(machine.id, (), 0, ()), *runs])
    length = setup.column(len(run.units) for run in setup.runs)
    model.add(length == sum(duration * follows for follows, _, duration in cases))
    model.add(setup.end <= task.start)
    for follows, free, duration in cases:
        model.add(length == duration).only_enforce_if(follows)
        model.add(setup.start >= free).only_enforce_if(follows)
    return setup
