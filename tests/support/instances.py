"""Short ways to write instances and schedules in tests. Keyword arguments are the messages' own fields."""

from glowshop.v1.instance_pb2 import Instance, Job, Machine, Material, Operation, Resource
from glowshop.v1.schedule_pb2 import Schedule
from glowshop_solver.planning.kept_rates import with_paper_rates


def step(modes, **fields):
    """An operation with these durations by machine; `job` gives it its id."""
    return Operation(modes=[{"machine": name, "duration": time} for name, time in modes.items()], **fields)


def job(name, *steps, **fields):
    """A job whose operations, given as `step`s or as their modes, are numbered from "1"."""
    made = Job(id=name, operations=[step(s) if isinstance(s, dict) else s for s in steps], **fields)
    for number, operation in enumerate(made.operations, 1):
        operation.id = str(number)
    return made


def after(*numbers):
    """For `follows`."""
    return {"operations": [str(number) for number in numbers]}


def lot(name, quantity=1):
    """For `consumes` and `produces`."""
    return [{"material": name, "quantity": quantity}]


def machine(name, down=(), setups=(), **fields):
    """A machine with downtimes as (start, end) and setups as (from, to, duration)."""
    return Machine(
        id=name,
        downtimes=[{"start": start, "end": end} for start, end in down],
        setups=[{"from_family": a, "to_family": b, "duration": duration} for a, b, duration in setups],
        **fields,
    )


def shop(*jobs, **fields):
    """An instance of these jobs, in which due dates have the paper's rates unless it states others."""
    return with_paper_rates(shop_with_defaults(*jobs, **fields))


def shop_with_defaults(*jobs, machines=(), **fields):
    """An instance of these jobs. Machines that they name and that are not given are plain ones."""
    named = {mode.machine for one in jobs for operation in one.operations for mode in operation.modes}
    plain = sorted(named - {given.id for given in machines})
    return Instance(jobs=jobs, machines=[*machines, *map(machine, plain)], **fields)


def plan(*rows):
    """A schedule from rows of job, operation, machine, start and end."""
    fields = "job", "operation", "machine", "start", "end"
    return Schedule(operations=[dict(zip(fields, row, strict=True)) for row in rows])


def places(schedule):
    """The machine, start and end of each operation, by its job's id and its own."""
    return {(row.job, row.operation): (row.machine, row.start, row.end) for row in schedule.operations}


def need(*any_of, amount=None):
    return {"any_of": any_of, "amount": amount}


def resource(name, down=(), **fields):
    """A person, crew or tool with downtimes as (start, end)."""
    return Resource(id=name, downtimes=[{"start": start, "end": end} for start, end in down], **fields)


def material(name, *supplies):
    """A material with supplies as (time, quantity)."""
    return Material(id=name, supplies=[{"time": time, "quantity": quantity} for time, quantity in supplies])
