"""Which people, tools and process rules an instance uses, found without a loop over its operations."""

from functools import cache
from typing import Any, NamedTuple

from google.protobuf import descriptor_pb2, descriptor_pool, message_factory
from google.protobuf.descriptor import FileDescriptor

from glowshop.v1.instance_pb2 import Instance


class Features(NamedTuple):
    """For each optional part of the model, whether the instance states it anywhere."""

    needs: bool
    setup_needs: bool
    shared_machines: bool
    ovens: bool
    materials: bool  # that are consumed, and that no step produces
    transfer_batches: bool
    max_lags: bool
    step_releases: bool
    deadlines: bool
    windows: bool
    late_costs: bool
    mode_costs: bool
    setup_costs: bool
    branches: bool  # parallel steps, other routings or split steps
    transports: bool
    production: bool


def fold(instance: Instance) -> Any:
    """The instance with each list of messages merged into one: `jobs.operations.lag` is set if any step's is.

    Protobuf merges a message that it reads several times into a singular field, at the speed of parsing.
    """
    return _folded_type().FromString(instance.SerializeToString())


def features_of(instance: Instance, folded: Any) -> Features:
    job = folded.jobs
    step = job.operations
    return Features(
        needs=step.HasField("needs") or step.modes.HasField("needs"),
        setup_needs=folded.machines.HasField("setup_needs"),
        shared_machines=any(machine.capacity > 1 for machine in instance.machines),
        ovens=bool(folded.machines.batch_capacity),
        materials=step.HasField("consumes")
        and not (step.HasField("produces") and _consumes_only_what_it_makes(instance)),
        transfer_batches=bool(step.transfer_batches)
        and any(one.transfer_batches > 1 for order in instance.jobs for one in order.operations[:-1]),
        max_lags=step.HasField("max_lag"),
        step_releases=bool(step.release),
        deadlines=job.HasField("deadline") or job.HasField("promised"),
        windows=job.HasField("due_from") or step.HasField("due_from"),
        late_costs=bool(instance.objective.late_cost)
        or (job.HasField("late_cost") and any(order.late_cost for order in instance.jobs)),
        mode_costs=bool(step.modes.cost),
        setup_costs=bool(folded.machines.setups.cost or folded.machines.attribute_setups.cost),
        branches=bool(step.HasField("follows") or step.routing or step.max_parts),
        transports=bool(folded.transports.duration),
        production=step.HasField("produces"),
    )


def made_materials(instance: Instance) -> set[str]:
    return {lot.material for job in instance.jobs for step in job.operations[:] for lot in step.produces}


def _consumes_only_what_it_makes(instance: Instance) -> bool:
    steps = (step for job in instance.jobs for step in job.operations[:])
    return {use.material for step in steps for use in step.consumes} <= made_materials(instance)


@cache
def _folded_type() -> Any:
    pool = descriptor_pool.DescriptorPool()

    def add(file: FileDescriptor) -> None:
        for dependency in file.dependencies:
            add(dependency)
        copy = descriptor_pb2.FileDescriptorProto.FromString(file.serialized_pb)
        for message in copy.message_type:
            maps = tuple(f".{entry.name}" for entry in message.nested_type if entry.options.map_entry)
            for field in message.field:
                if field.type == field.TYPE_MESSAGE and not field.type_name.endswith(maps):
                    field.label = field.LABEL_OPTIONAL
        pool.AddSerializedFile(copy.SerializeToString())

    add(Instance.DESCRIPTOR.file)
    return message_factory.GetMessageClass(pool.FindMessageTypeByName(Instance.DESCRIPTOR.full_name))
