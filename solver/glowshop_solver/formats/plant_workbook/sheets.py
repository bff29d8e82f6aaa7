"""The sheets of an instance, each as rows of values by their headers."""

from collections.abc import Mapping
from typing import Any

from glowshop.v1.instance_pb2 import (
    DOWNTIME_KIND_UNSPECIFIED,
    AttributeSetup,
    ExtraShift,
    Instance,
    Job,
    Operation,
    Setup,
    Shift,
)
from glowshop_solver.formats.output.stops import kind_name
from glowshop_solver.formats.plant_workbook.cells import (
    PeopleCells,
    Rows,
    TimeCells,
    Value,
    given,
    listed,
    plain_quantity,
    quoted,
)
from glowshop_solver.formats.plant_workbook.floor import Floor
from glowshop_solver.formats.tables.layout.names import folded
from glowshop_solver.formats.tables.parts.changeovers import NO_FAMILY, is_wildcard
from glowshop_solver.formats.tables.rows import PLACEHOLDERS
from glowshop_solver.formats.tables.vocabulary.synonyms import WEEKDAYS
from glowshop_solver.model.changeovers import has_setups
from glowshop_solver.stopping import end_if_stopped

_WHO, _TAKEN, _MADE = "Person or tool", "Quantity per order", "Made per order"


class Sheets:
    def __init__(self, instance: Instance, clock: TimeCells) -> None:
        self._instance, self._clock, self._people = instance, clock, PeopleCells(instance)
        self._floor = Floor(instance, clock)
        self._has_ovens = any(machine.batch_capacity for machine in instance.machines)
        steps = [step for job in instance.jobs for step in job.operations]
        self._has_branches = any(step.routing or step.HasField("follows") for step in steps)
        self._repeats_machines = any(
            len({mode.machine for mode in step.modes}) < len(step.modes) for step in steps
        )

    def all(self) -> dict[str, list[dict[str, Value]]]:
        sheets = {
            "Orders": self._orders(),
            "Operations": self._operations(),
            "Machines": self._machines(),
            "Shifts": self._shifts(),
            "Holidays": self._holidays(),
            "Downtimes": self._downtimes(),
            "Changeovers": self._changeovers(),
            "Families": self._families(),
            "Transports": self._transports(),
            "People and tools": self._resources(),
            "Leave": self._leave(),
            "Supplies": self._supplies(),
            "Bill of materials": self._bill(),
            "Progress": self._floor.progress(),
            "Previous plan": self._floor.previous_plan(),
            "Settings": self._settings(),
        }
        return {name: filled for name, rows in sheets.items() if (filled := list(rows))}

    def _orders(self) -> Rows:
        clock = self._clock
        for job in self._instance.jobs:
            labels, quantity = dict(job.labels), plain_quantity(job)
            if quantity is not None:
                del labels["quantity"]
            yield {
                "Order": job.id,
                "Product": labels.pop("product", None),
                "Quantity": quantity,
                "Customer": labels.pop("customer", None),
                "Description": labels.pop("description", None),
                "Release": clock.point(job.release),
                **self._due(job, ""),
                "Hard deadline": clock.due(given(job, "deadline")),
                "Binding promise": clock.due(given(job, "promised")),
                "Late fee": given(job, "late_cost"),
                "After": listed(job.after) or None,
                **_labels("Label", labels),
            }

    def _due(self, owner: Job | Operation, prefix: str) -> dict[str, Value]:
        clock = self._clock
        cells = {
            "due from": clock.point(given(owner, "due_from")),
            "due": clock.due(given(owner, "due")),
            clock.rate_title("earliness cost"): clock.rate(given(owner, "earliness_cost")),
            clock.rate_title("tardiness cost"): clock.rate(given(owner, "tardiness_cost")),
        }
        return {(prefix + title).capitalize(): value for title, value in cells.items()}

    def _operations(self) -> Rows:
        clock, finished = self._clock, self._floor.finished()
        for job in self._instance.jobs:
            for place, step in enumerate(job.operations, 1):
                end_if_stopped()
                # Work that is done does not grow with its order.
                timed = None if (job.id, step.id) in finished else plain_quantity(job) or None
                pinned = next((mode for mode in step.modes if mode.machine == step.pinned.machine), None)
                for number, mode in enumerate(step.modes, 1):
                    yield {
                        "Order": job.id,
                        "Sequence": place,
                        "Step ID": step.id,
                        "Step description": step.labels.get("description"),
                        "Mode number": number if self._repeats_machines else None,
                        "Machine": mode.machine,
                        clock.length_title("Duration"): clock.length(mode.duration),
                        clock.length_title("Of which fixed"): clock.length(mode.fixed_duration or None),
                        "Timed for quantity": timed,
                        "Step price": mode.cost or None,
                        "Needs on this machine": self._people.needs(mode.needs) or None,
                        "Pinned start": clock.point(step.pinned.start) if mode is pinned else None,
                        **(self._step(step) if number == 1 else {}),
                    }

    def _step(self, step: Operation) -> dict[str, Value]:
        clock = self._clock
        return {
            "In routing": step.routing if self._has_branches else None,
            "Follows": listed(step.follows.operations) or "-" if step.HasField("follows") else None,
            "Splits": step.max_parts or None,
            "Scrap share": step.scrap_share or None,
            "Needs": self._people.needs(step.needs) if self._instance.resources else None,
            "Family": step.family or None,
            "Pausable": "yes" if step.pausable else None,
            clock.length_title("Lag"): clock.length(step.lag or None),
            clock.length_title("Max wait"): clock.length(given(step, "max_lag")),
            "Transfer batches": step.transfer_batches or None,
            "Load size": step.size if step.HasField("size") else "" if self._has_ovens else None,
            "Step release": clock.point(step.release or None),
            **self._due(step, "step "),
            **_labels("Step label", {key: text for key, text in step.labels.items() if key != "description"}),
        }

    def _machines(self) -> Rows:
        for machine in self._instance.machines:
            yield {
                "Machine": machine.id,
                "Calendar": machine.calendar or ("24/7" if self._instance.calendars else None),
                "Location": machine.location or None,
                "Stations": given(machine, "capacity"),
                "Load capacity": machine.batch_capacity or None,
                "Initial family": machine.initial_family or None,
                "Changeovers add up": "yes" if machine.adds_attribute_setups else None,
                "Setter": self._people.needs(machine.setup_needs) or None,
                "Duration spread": given(machine, "duration_spread"),
            }

    def _shifts(self) -> Rows:
        workers = {resource.calendar: resource.id for resource in self._instance.resources}
        for calendar in self._instance.calendars:
            shifts: list[Shift | ExtraShift] = [*calendar.shifts, *calendar.extra_shifts]
            for shift in shifts:
                days = ", ".join(WEEKDAYS[day - 1][:3].title() for day in getattr(shift, "days", ()))
                count = self._people.count(workers.get(calendar.id, ""), given(shift, "capacity"))
                yield {
                    "Calendar": calendar.id,
                    "Days": days,
                    "Date": getattr(shift, "date", None),
                    "Start": shift.start,
                    "End": shift.end,
                    "Head count": count if self._instance.resources else None,
                }

    def _holidays(self) -> Rows:
        for calendar in self._instance.calendars:
            for day in calendar.holidays:
                yield {"Date": day, "Calendar": calendar.id}

    def _stretch(self, stretch: Any) -> dict[str, Value]:
        return {
            "Start": self._clock.point(stretch.start),
            "End": self._clock.due(stretch.end),
            "Kind": kind_name(getattr(stretch, "kind", DOWNTIME_KIND_UNSPECIFIED)) or None,
            "Downtime ID": getattr(stretch, "id", "") or None,
        }

    def _downtimes(self) -> Rows:
        for machine in self._instance.machines:
            yield from ({"Machine": machine.id, **self._stretch(stop)} for stop in machine.downtimes)

    def _changeovers(self) -> Rows:
        for machine in self._instance.machines:
            setups: list[tuple[Setup | AttributeSetup, str | None, str, str]] = [
                *((one, None, _family(one.from_family), _family(one.to_family)) for one in machine.setups),
                *(
                    (one, one.attribute, _value(one.from_value), _value(one.to_value))
                    for one in machine.attribute_setups
                ),
            ]
            for setup, attribute, earlier, later in setups:
                yield {
                    "Machine": machine.id,
                    "Attribute": attribute,
                    "From": earlier,
                    "To": later,
                    self._clock.length_title("Changeover"): self._clock.length(setup.duration),
                    "Changeover price": setup.cost or None,
                }

    def _families(self) -> Rows:
        for family in self._instance.families:
            for name, value in sorted(family.attributes.items()):
                yield {"Family": family.id, "Attribute": name, "Value": value}

    def _transports(self) -> Rows:
        trips = {(trip.from_location, trip.to_location): trip.duration for trip in self._instance.transports}
        # Without a row of its own, the way back would take as long.
        trips |= {way[::-1]: 0 for way in trips if way[::-1] not in trips}
        for (start, end), duration in trips.items():
            yield {
                "From": start,
                "To": end,
                self._clock.length_title("Transport"): self._clock.length(duration),
            }

    def _resources(self) -> Rows:
        counted = {
            calendar.id
            for calendar in self._instance.calendars
            if any(shift.HasField("capacity") for shift in (*calendar.shifts, *calendar.extra_shifts))
        }
        for resource in self._instance.resources:
            # A blank would take the head count of the shifts.
            default = 1 if resource.calendar in counted or resource.shares > 1 else None
            capacity = resource.capacity if resource.HasField("capacity") else default
            yield {
                _WHO: resource.id,
                "Head count": self._people.count(resource.id, capacity),
                "Shares": self._people.shares(resource.id),
                "Calendar": resource.calendar or None,
                "Stays mounted": "yes" if resource.held_while_paused else "no",
            }

    def _leave(self) -> Rows:
        for resource in self._instance.resources:
            for stretch in (*resource.downtimes, *resource.capacities):
                left = self._people.count(resource.id, getattr(stretch, "capacity", None))
                yield {_WHO: resource.id, **self._stretch(stretch), "Still there": left}

    def _supplies(self) -> Rows:
        for material in self._instance.materials:
            for supply in material.supplies:
                yield {
                    "Material": material.id,
                    "Quantity": supply.quantity,
                    "Date": self._clock.point(supply.time),
                }
            if not material.supplies:
                yield {"Material": material.id, "Quantity": "-"}

    def _bill(self) -> Rows:
        jobs, materials = self._instance.jobs, {folded(material.id) for material in self._instance.materials}
        blank: dict[str, Value] = dict.fromkeys(("Order", "Step", "Material", _TAKEN), "")
        # Without this column, an order whose product is a material would make it.
        if any(folded(job.labels.get("product", "")) in materials for job in jobs):
            blank[_MADE] = ""
        if materials:
            rows: list[dict[str, Value]] = [
                blank | {"Order": job.id, "Step": step.id, "Material": lot.material, title: lot.quantity}
                for job in jobs
                for step in job.operations
                for title, lots in ((_TAKEN, step.consumes), (_MADE, step.produces))
                for lot in lots
            ]
            yield from rows or [blank]

    def _settings(self) -> Rows:
        instance, clock, replan = self._instance, self._clock, self._instance.replan
        settings: dict[str, Value] = {
            "Name": instance.name or None,
            "Origin": clock.origin and clock.local(clock.origin),
            "Time zone": instance.time_zone or None,
            "Duration unit": clock.unit_name if clock.has_unit else None,
            "Time step (s)": float(clock.tick) if clock.has_unit else None,
            "Default family": "none" if any(map(has_setups, instance.machines)) else None,
            **{
                clock.rate_title(f"{name.replace('_', ' ').capitalize()} cost"): clock.rate(
                    given(instance.objective, f"{name}_cost")
                )
                for name in ("makespan", "earliness", "tardiness", "changeover", "work_in_progress")
            },
            "Duration spread": given(instance, "duration_spread"),
            "Late fee": given(instance.objective, "late_cost"),
            "Now": clock.point(replan.now) if instance.HasField("replan") else None,
            clock.length_title("Frozen horizon"): clock.length(replan.frozen_horizon or None),
            "Followed plan": "yes" if replan.followed_plan else None,
            "Machine change cost": given(replan, "machine_change_cost"),
            "Resource change cost": given(replan, "resource_change_cost"),
            clock.rate_title("Time shift cost"): clock.rate(given(replan, "shift_cost")),
        }
        return ({"Setting": name, "Value": value} for name, value in settings.items() if value is not None)


def _labels(title: str, labels: Mapping[str, str]) -> dict[str, Value]:
    return {f"{title}: {key}": labels[key] for key in sorted(labels)}


def _value(name: str) -> str:
    return _family(name) if name else "*"


def _family(name: str) -> str:
    needs_quotes = is_wildcard(name) or name.lower() in (*PLACEHOLDERS, NO_FAMILY) or name.startswith('"')
    return NO_FAMILY if not name else quoted(name) if needs_quotes else name
