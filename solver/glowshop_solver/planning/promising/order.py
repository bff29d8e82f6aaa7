"""The order that a promise is asked for."""

from glowshop.v1.instance_pb2 import Instance, Job
from glowshop.v1.planning_pb2 import PromiseJobRequest
from glowshop_solver.planning.conversion import copied
from glowshop_solver.planning.quantities import label_quantity, quantity_ratio, scale_step
from glowshop_solver.planning.refusals import reject
from glowshop_solver.problem.violations import quoted

_OWN_COSTS = "earliness_cost", "tardiness_cost", "late_cost"
_OF_ONE_ORDER = "pinned", "release", "due", "due_from"
_OF_THE_PRODUCT = "product", "quantity", "description"


def new_order(instance: Instance, request: PromiseJobRequest) -> Job:
    """The request's job, with the steps of its product if it names one."""
    job = copied(request.job)
    if any(other.id == job.id for other in instance.jobs):
        reject("job.id", f"there is a job {quoted(job.id)} already")
    if request.product:
        if job.operations:
            reject("job.operations", "give either a product or the job's steps, but not both")
        _copy_product(instance, _pattern(instance, request.product), job, request.quantity)
    elif request.quantity:
        reject("quantity", "a quantity needs a product to scale")
    return job


def _pattern(instance: Instance, product: str) -> Job:
    """Of a product's orders the last with the most steps, since an export may omit those that are done."""
    orders = [job for job in instance.jobs if job.labels.get("product") == product]
    orders = orders or [job for job in instance.jobs if job.id == product]
    if not orders:
        reject("product", f"no order of the run has the product or the id {quoted(product)}")
    pattern = max(reversed(orders), key=lambda job: len(job.operations))
    if pattern.after:
        advice = "promise its components first, and then a job with its steps that comes after them"
        reject("product", f"job {quoted(pattern.id)} is an assembly: {advice}")
    return pattern


def _copy_product(instance: Instance, pattern: Job, job: Job, quantity: float) -> None:
    job.operations.extend(pattern.operations)
    for step in job.operations:
        for name in _OF_ONE_ORDER:
            step.ClearField(name)  # type: ignore[arg-type]
    for name in _OWN_COSTS:
        if pattern.HasField(name) and not job.HasField(name):  # type: ignore[arg-type]
            setattr(job, name, getattr(pattern, name))
    for label in _OF_THE_PRODUCT:
        if label in pattern.labels and label not in job.labels:
            job.labels[label] = pattern.labels[label]
    if quantity:
        ratio = quantity_ratio(pattern, quantity, "quantity")
        label_quantity(job, quantity)
        for step in job.operations:
            scale_step(instance, step, ratio)
