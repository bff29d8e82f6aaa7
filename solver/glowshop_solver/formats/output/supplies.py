"""What reaches each step from elsewhere: components, made materials, and lots from another location."""

from collections import defaultdict

from glowshop_solver.formats.output.listings import Listing, Value
from glowshop_solver.formats.output.view import PlanView
from glowshop_solver.model.transports import location_of


def pegging(plan: PlanView) -> Listing:
    """Who gets which from where: each peg, then each component that an order comes after."""
    starts, ends = defaultdict[tuple[str, ...], list[int]](list), defaultdict[str, list[int]](list)
    for entry in plan.schedule.operations:
        starts[entry.job, entry.operation].append(entry.start)
        starts[entry.job,].append(entry.start)
        ends[entry.job].append(entry.end)

    def needed(*taker: str) -> Value:
        return plan.moment(min(starts[taker])) if starts[taker] else None

    rows: list[list[Value]] = [
        [
            peg.material,
            _rounded(peg.quantity),
            peg.job,
            peg.operation,
            "Order" if peg.source_job else "Delivery" if peg.available > plan.now else "Stock",
            peg.source_job,
            peg.source_operation,
            plan.moment(peg.available) if peg.source_job or peg.available > plan.now else None,
            needed(peg.job, peg.operation),
        ]
        for peg in plan.schedule.pegs
    ]
    for job in plan.jobs.values():
        for name in (name for name in dict.fromkeys(job.after) if ends[name]):
            product, done = plan.jobs[name].labels.get("product"), plan.moment(max(ends[name]))
            rows.append([product, None, job.id, None, "Order", name, None, done, needed(job.id)])
    source = ["Source", "From job", "From operation", "Available"]
    headers = ["Component", "Quantity", "For job", "For operation", *source, "Needed"]
    return Listing("Pegging", headers, rows).without_blank_columns()


def shortages(plan: PlanView) -> Listing:
    rows: list[list[Value]] = [
        [one.job, one.material or one.component, _rounded(one.quantity), one.description]
        for one in plan.instance.replan.ledger.shortages
    ]
    return Listing("Shortages", ["Job", "Component", "Missing", "Why"], rows).without_blank_columns()


def trips(plan: PlanView) -> Listing:
    """The trips that lie ahead, in the order in which they can begin."""
    found = []
    places = {machine.id: location_of(machine) for machine in plan.instance.machines}
    durations = {(trip.from_location, trip.to_location): trip.duration for trip in plan.instance.transports}
    for arc, first, second in plan.handovers() if durations else ():
        duration = durations.get((places[first.machine], places[second.machine]))
        if duration and arc.is_trip and second.start >= plan.now:
            # With transfer batches, the first of them leaves before the step has ended.
            found.append((min(first.end + arc.lag, second.start - duration), duration, first, second))
    rows: list[list[Value]] = [
        [
            plan.moment(ready),
            plan.moment(second.start),
            plan.amount(duration),
            first.job,
            plan.step_text(first),
            places[first.machine],
            first.machine,
            places[second.machine],
            second.machine,
            second.job if second.job != first.job else None,
            plan.step_text(second),
        ]
        for ready, duration, first, second in sorted(found, key=lambda trip: trip[:2])
    ]
    way = ["From", "From machine", "To", "To machine", "For job", "For operation"]
    headers = ["Ready", "Needed", plan.with_unit("Trip"), "Job", "After operation", *way]
    return Listing("Trips", headers, rows).without_blank_columns()


def _rounded(quantity: float) -> int | float:
    return int(rounded) if (rounded := round(quantity, 6)).is_integer() else rounded
