"""Restating a message in another instance's origin and time unit."""

import functools
import math
from fractions import Fraction
from typing import TypeVar

from google.protobuf.descriptor import Descriptor, FieldDescriptor
from google.protobuf.field_mask_pb2 import FieldMask
from google.protobuf.message import Message

from glowshop.v1.instance_pb2 import Instance, Job, Operation
from glowshop_solver.model.calendars.clock import SECOND, Clock
from glowshop_solver.model.features import fold
from glowshop_solver.model.limits import MAX_TIME
from glowshop_solver.model.rates import rates_of, states_earliness

AnyMessage = TypeVar("AnyMessage", bound=Message)
_Labelled = TypeVar("_Labelled", Job, Operation)

# The API gives these names one meaning, whichever message they are in.
POINTS = {
    "start",
    "end",
    "setup_start",
    "release",
    "deadline",
    "promised",
    "time",
    "now",
    "since",
    "completion",
    "safe_completion",
    "makespan",
    "available",
    "counted",
}
DUE_DATES = {"due", "due_from"}
LENGTHS = {
    *("duration", "fixed_duration", "setup_duration", "lag", "max_lag"),
    *("remaining", "frozen_horizon", "tardiness"),
}
RATES = {
    "makespan_cost",
    "earliness_cost",
    "tardiness_cost",
    "shift_cost",
    "changeover_cost",
    "work_in_progress_cost",
}
# Zero means that there is none, wherever the origin lies.
_OPTIONAL_RELEASE = "glowshop.v1.Operation.release"


def copied(message: AnyMessage) -> AnyMessage:
    copy = type(message)()
    copy.CopyFrom(message)
    return copy


def copy_field(source: _Labelled, target: _Labelled, name: str | tuple[str, str]) -> None:
    """Or one label, named as ("labels", key). What the source lacks is cleared."""
    if isinstance(name, str):
        FieldMask(paths=[name]).MergeMessage(source, target, True, True)
        if source.DESCRIPTOR.fields_by_name[name].has_presence and not source.HasField(name):  # type: ignore[arg-type]
            target.ClearField(name)  # type: ignore[arg-type]
    elif name[1] in source.labels:
        target.labels[name[1]] = source.labels[name[1]]
    else:
        target.labels.pop(name[1], None)


def common_unit(first: Instance, second: Instance) -> int:
    """The longest unit, in nanoseconds, that counts the times of both from the origin of the first."""
    return math.gcd(Clock(first).unit, Clock(second).unit, _lead(first, second) // SECOND * SECOND)


def _lead(first: Instance, second: Instance) -> int:
    """By how many nanoseconds the second origin is later. Without both, their times count from one zero."""
    if first.HasField("origin") and second.HasField("origin"):
        return Clock(second).origin - Clock(first).origin
    return 0


class Conversion:
    """From one instance's clock to another's origin and unit, or to a unit given in nanoseconds."""

    def __init__(self, source: Instance, target: Instance, unit: int | None = None) -> None:
        self._target = target
        self._unit = unit or Clock(target).unit
        self.scale = Fraction(Clock(source).unit, self._unit)
        self.shift = round(Fraction(_lead(target, source), self._unit))

    def of(self, message: AnyMessage) -> AnyMessage:
        """A converted copy. What would lie before time 0 lies there, except for due dates."""
        copy = copied(message)
        if self.scale != 1 or self.shift:
            self._convert(copy)
        return copy

    def of_instance(self, instance: Instance) -> Instance:
        """A converted copy of a valid instance, whose schedules cost the same."""
        instance = copied(instance)
        if self.scale != 1:
            _state_default_rates(instance)
            instance.time_unit.FromNanoseconds(self._unit)
        if self._target.HasField("origin"):
            instance.origin.CopyFrom(self._target.origin)
        return self.of(instance)

    def _convert(self, message: Message) -> None:
        for field in _timed_fields(message.DESCRIPTOR):
            if field.has_presence and not message.HasField(field.name):
                continue
            value = getattr(message, field.name)
            if field.message_type:
                for part in value if field.is_repeated else [value]:
                    self._convert(part)
            elif value or field.full_name != _OPTIONAL_RELEASE:
                setattr(message, field.name, self._value(field.name, value))

    def _value(self, name: str, value: float) -> float:
        if name in RATES:
            return value / float(self.scale)
        scaled = round(value * self.scale.numerator / self.scale.denominator)
        if name in LENGTHS:
            return max(-MAX_TIME, min(scaled, MAX_TIME))
        # A point that was negative is malformed, and stays so.
        least = -MAX_TIME if name in DUE_DATES or value < 0 else 0
        return max(least, min(scaled + self.shift, MAX_TIME))


@functools.cache
def _timed_fields(descriptor: Descriptor) -> list[FieldDescriptor]:
    """The fields that depend on the clock, or that hold messages with such fields."""
    return [field for field in descriptor.fields if _is_timed(field)]


def _is_timed(field: FieldDescriptor) -> bool:
    if field.message_type:
        return bool(_timed_fields(field.message_type))
    if field.type == FieldDescriptor.TYPE_INT32:
        return field.name in POINTS | DUE_DATES | LENGTHS
    return field.name in RATES


def _state_default_rates(instance: Instance) -> None:
    """The defaults are per time unit, and so would change their meaning with it."""
    folded, objective = fold(instance), instance.objective
    rates = rates_of(instance, folded)
    objective.tardiness_cost = rates.tardiness_cost
    if rates.makespan_cost:
        objective.makespan_cost = rates.makespan_cost
    # A planner's defaults follow the cost of lateness by themselves.
    if states_earliness(folded):
        objective.earliness_cost = rates.earliness_cost
