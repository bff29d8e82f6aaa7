"""An exported order that a person has changed: a three-way merge, field by field.

Where the export shows a value that the person replaced, it lags and the person's stays.
Any other value is news.
"""

from collections.abc import MutableSequence, Sequence
from typing import Any, TypeVar

from glowshop.v1.instance_pb2 import Instance, Job, Operation
from glowshop_solver.model.limits import MAX_TIME
from glowshop_solver.planning.conversion import copied, copy_field
from glowshop_solver.planning.quantities import scale_step
from glowshop_solver.planning.routes import Route
from glowshop_solver.report.pieces import labelled_quantity

Item = TypeVar("Item", Job, Operation)


class Merge:
    """Changes the exported job in place. `versions` are the superseded ones, and lose what is settled."""

    def __init__(
        self, plant: Instance, job: Job, current: Job, versions: MutableSequence[Job], origin: int
    ) -> None:
        self._origin = origin
        # Whether a change of the person's stays, and whether the export's news has replaced one.
        self.keeps = self.overrides = False
        _follow_quantity(plant, job, current, versions)
        self._merge(job, current, versions)
        self._merge_steps(job, current, versions)
        if not self.keeps:
            del versions[:]

    def _merge(self, item: Item, current: Item, versions: Sequence[Item]) -> None:
        for name in _comparable([item, current, *versions]):
            exported, own = self._value(item, name), self._value(current, name)
            earlier = [self._value(version, name) for version in versions]
            if exported != own and exported in earlier:
                self.keeps = True
                copy_field(current, item, name)
                continue
            self.overrides |= exported != own and any(value != own for value in earlier)
            for version in versions:
                copy_field(item, version, name)

    def _merge_steps(self, job: Job, current: Job, versions: Sequence[Job]) -> None:
        exported, own, earlier = _steps(job), _steps(current), [_steps(version) for version in versions]
        for name in exported.keys() & own.keys():
            self._merge(exported[name], own[name], [steps[name] for steps in earlier if name in steps])
        order = list(own)
        if list(exported) not in [list(steps) for steps in earlier]:
            order = [name for name in exported if name in own or not any(name in steps for steps in earlier)]
            # A step that the person added stays ahead of its successor, and is done once that is.
            successor = None
            for name in reversed(own):
                is_added = name not in exported and any(name not in steps for steps in earlier)
                if is_added and (successor is None or successor in order):
                    order.insert(len(order) if successor is None else order.index(successor), name)
                successor = name
        if order and order != list(exported):
            self.keeps = True
            steps = [copied(exported.get(name) or own[name]) for name in order]
            job.ClearField("operations")
            job.operations.extend(steps)

    def _value(self, item: Job | Operation, name: str | tuple[str, str]) -> Any:
        if isinstance(name, tuple):
            return item.labels.get(name[1])
        field, value = item.DESCRIPTOR.fields_by_name[name], getattr(item, name)
        if field.has_presence and not item.HasField(name):  # type: ignore[arg-type]
            return None
        # An export cannot show a release before its origin.
        return list(value) if field.is_repeated else max(value, self._origin) if name == "release" else value


def _comparable(items: Sequence[Job | Operation]) -> list[str | tuple[str, str]]:
    """The fields, with each label as one of its own."""
    fields = [
        field.name for field in items[0].DESCRIPTOR.fields if field.name not in ("id", "operations", "labels")
    ]
    return [*fields, *sorted({("labels", label) for item in items for label in item.labels})]


def _steps(job: Job) -> dict[str, Operation]:
    return {step.id: step for step in job.operations}


def _follow_quantity(plant: Instance, job: Job, current: Job, versions: Sequence[Job]) -> None:
    """An export with the old quantity may have news of a step. That is for too many pieces, or too few."""
    exported, own = labelled_quantity(job), labelled_quantity(current)
    alike = [version for version in versions if labelled_quantity(version) == exported]
    if not (alike and 0 < exported != own > 0):
        return
    before, now = _steps(alike[0]), _steps(current)
    firsts = Route(job).firsts
    for step in job.operations:
        old = before.get(step.id, Operation())
        if step.modes == old.modes:
            continue
        left = [mode.duration for mode in step.modes]
        scale_step(plant, step, own / exported)
        if (
            step.id in firsts
            and step.id in now
            and len(old.modes) == len(step.modes) == len(now[step.id].modes)
        ):
            # A shortened first step is partly done, and all of the further pieces are still to do.
            for mode, rest, whole, new in zip(step.modes, left, old.modes, now[step.id].modes, strict=True):
                if rest < whole.duration:
                    mode.duration = max(1, min(rest + new.duration - whole.duration, MAX_TIME))
