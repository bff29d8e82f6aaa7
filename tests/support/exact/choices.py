"""The variables of the CP-SAT model: tables that list every run of an operation or a setup."""

from ortools.sat.python import cp_model

from tests.support.exact.runs import crews
from tests.support.exact.terms import count


class Choice:
    """One of some runs, with variables that follow from which it is."""

    def __init__(self, model, runs):
        self.model, self.runs, self._columns = model, runs, []
        self.index = self.column(range(len(runs)))
        self.start = self.column(run.start for run in runs)
        self.end = self.column(run.end for run in runs)

    def column(self, values):
        """A variable that takes the value listed for the chosen run."""
        values = list(map(int, values))
        variable = self.model.new_int_var_from_domain(cp_model.Domain.from_values(values or [0]), "")
        self._columns.append((variable, values))
        return variable

    def flag(self, values):
        variable = self.model.new_bool_var("")
        self._columns.append((variable, list(map(int, values))))
        return variable

    def close(self):
        """Tie the columns together, once all are known."""
        variables, values = zip(*self._columns, strict=True)
        self.model.add_allowed_assignments(variables, list(zip(*values, strict=True)))

    def chosen(self, solver):
        return self.runs[solver.value(self.index)]


class Task(Choice):
    """An operation. In an oven it may be stretched to the duration of another in its load."""

    def __init__(self, model, timeline, instance, job, operation):
        self.job, self.operation = job, operation
        ways = list(_ways(timeline, instance, operation))
        super().__init__(model, [run for _, run in ways])
        self.modes = [number for number, _ in ways]
        self.occupies = {
            name: self.flag(run.machine == name and bool(run.units) for run in self.runs)
            for name in sorted({run.machine for run in self.runs if run.units})
        }
        # By machine, the setups before it that need resources.
        self.setups = {}

    def is_stretched(self):
        durations = (self.operation.modes[number].duration for number in self.modes)
        return self.flag(len(run.units) > own for run, own in zip(self.runs, durations, strict=True))


def _ways(timeline, instance, operation):
    pin = operation.pinned if operation.HasField("pinned") else None
    for number, mode in enumerate(operation.modes):
        for crew in crews([*operation.needs, *mode.needs]):
            for duration in _durations(instance, timeline.machines[mode.machine], operation, mode):
                for run in timeline.runs(mode.machine, crew, duration, operation.pausable):
                    if not pin or (pin.machine, pin.start) == (run.machine, run.start):
                        yield number, run


def _durations(instance, machine, operation, mode):
    if not machine.batch_capacity or not mode.duration:
        return [mode.duration]
    if count(operation, "size") > machine.batch_capacity:
        return []
    peers = [other for job in instance.jobs for other in job.operations if other.family == operation.family]
    durations = {other.duration for peer in peers for other in peer.modes if other.machine == machine.id}
    return sorted(duration for duration in durations if duration >= mode.duration)
