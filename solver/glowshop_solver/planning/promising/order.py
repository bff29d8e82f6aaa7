"""The order that a promise is asked for, with the components that it needs."""

from collections import defaultdict

from glowshop.v1.instance_pb2 import Instance, Job
from glowshop.v1.planning_pb2 import PromiseJobRequest
from glowshop.v1.schedule_pb2 import Schedule
from glowshop_solver.model.rules import QUANTITY_TOLERANCE
from glowshop_solver.model.violations import quoted
from glowshop_solver.planning.conversion import copied
from glowshop_solver.planning.quantities import net_output, quantity_ratio
from glowshop_solver.planning.refusals import reject
from glowshop_solver.planning.revising import taken_up
from glowshop_solver.planning.revising.balance import Balance
from glowshop_solver.planning.revising.copies import Patterns
from glowshop_solver.planning.revising.leaving import done_parts, note_done
from glowshop_solver.planning.wording import some


class Order:
    """`jobs` has the request's job last. If it names a product, new components come first."""

    def __init__(self, instance: Instance, schedule: Schedule, request: PromiseJobRequest) -> None:
        self.request, self._instance = request, instance
        self._open = {job.id for job in instance.jobs}
        self.warnings: list[str] = []
        if request.job.id in self._open:
            reject("job.id", f"there is a job {quoted(request.job.id)} already")
        if request.product:
            if request.job.operations:
                reject("job.operations", "give either a product or the job's steps, but not both")
            self._revision = taken_up(instance, schedule)
            self._patterns, self._free = Patterns(self._revision), self._free_stock()
            self._pattern = self._pattern_of(request.product)
            self.jobs = self.for_quantity(request.quantity)
            self._tell()
        elif request.quantity:
            reject("quantity", "a quantity needs a product to scale")
        else:
            self.jobs = [copied(request.job)]
        self._forget_departed_components()

    def for_quantity(self, quantity: float) -> list[Job]:
        """The jobs that so much of the product would take."""
        patterns, order = self._patterns, self.request.job
        ratio = quantity_ratio(self._pattern, quantity, "quantity") if quantity else 1
        jobs = patterns.like(self._pattern, order, ratio, patterns.ids(order.id))
        return [*patterns.supplying(order, jobs, self._free), *jobs]

    def _pattern_of(self, product: str) -> Job:
        jobs = self._revision.jobs
        orders = [job for job in jobs.values() if job.labels.get("product") == product]
        orders = orders or ([jobs[product]] if product in jobs else [])
        if not orders:
            reject("product", f"no order of the run has the product or the id {quoted(product)}")
        if not (pattern := self._patterns.best(orders)):
            fault = f"the run's orders of {quoted(product)} no longer list the work that is done"
            reject("product", f"{fault}, so a copy would be too short: give the new order's steps instead")
        return pattern

    def _free_stock(self) -> dict[str, float]:
        """What a promised order makes is its customer's, unless the plan gives it to another order."""
        revision, spoken_for = self._revision, defaultdict[str, float](float)
        promised = {name: job for name, job in revision.jobs.items() if job.HasField("promised")}
        for name in promised:
            for material, quantity in revision.gave.get(name, {}).items():
                spoken_for[material] += quantity
        for peg in revision.pegs:
            spoken_for[peg.material] -= peg.quantity * (peg.source_job in promised)
        return {name: max(free - spoken_for[name], 0) for name, free in Balance(revision).free.items()}

    def _tell(self) -> None:
        revision, order = self._revision, quoted(self.request.job.id)
        stated = {*self.request.job.after, *(job.id for job in self.jobs)}
        if shared := dict.fromkeys(name for job in self.jobs for name in job.after if name not in stated):
            self.warnings.append(
                f"Order {order} also draws on {some(list(map(quoted, shared)))}, which other orders share "
                f"and which is not made larger: check that there is enough for all."
            )
        net = net_output(step for job in self.jobs for step in revision.route(job).steps.values())
        used = [
            f"{-net[name]:.10g} of {quoted(name)}"
            for name, free in sorted(self._free.items())
            if QUANTITY_TOLERANCE < -net[name] <= free + QUANTITY_TOLERANCE
        ]
        if used:
            self.warnings.append(
                f"Order {order} takes stock or output that no other order needs: {some(used)}."
            )

    def _forget_departed_components(self) -> None:
        instance, new = self._instance, {job.id for job in self.jobs}
        departed = {record.job for record in instance.replan.ledger.orders if record.departure}
        departed |= {name for job in instance.jobs for name in done_parts(job)}
        departed -= self._open | new
        for job in self.jobs:
            note_done(job, [name for name in job.after if name in departed])
            job.after[:] = [name for name in job.after if name not in departed]
