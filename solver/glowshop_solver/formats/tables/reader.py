"""From sheets to an instance."""

from glowshop.v1.files_pb2 import ImportOptions
from glowshop.v1.instance_pb2 import Instance
from glowshop_solver.formats.findings import Findings, refusal
from glowshop_solver.formats.tables import headers
from glowshop_solver.formats.tables.calendars import add_calendars
from glowshop_solver.formats.tables.jobs import JobReader
from glowshop_solver.formats.tables.layout import find_tables
from glowshop_solver.formats.tables.plant import Plant
from glowshop_solver.formats.tables.settings import RATES, Settings
from glowshop_solver.formats.tables.sheets import Sheet
from glowshop_solver.formats.tables.timeline import Timeline
from glowshop_solver.formats.tables.values import Values


def read_tables(sheets: list[Sheet], options: ImportOptions, findings: Findings) -> Instance:
    """Reads on after an error, so that all are reported together."""
    tables = find_tables(sheets, options.sheet, findings)
    if not tables.get(headers.OPERATIONS) and not tables.get(headers.ORDERS):
        findings.raise_errors()
        if headers.OPERATIONS in tables or headers.ORDERS in tables:
            raise refusal("The table has a header but no rows below it.")
        raise refusal('There are routings but no orders. Add a sheet with the columns "Order" and "Product".')
    settings = Settings(tables.get(headers.SETTINGS, []), options, findings)
    values = Values(tables, settings, options, findings)
    timeline = Timeline(values, findings)

    instance = Instance(name=settings["name"].text("name"))
    plant = Plant(instance, tables.get(headers.MACHINES, []))
    JobReader(tables, plant, values, timeline, findings).add_jobs(instance)
    plant.add_changeovers(tables.get(headers.CHANGEOVERS, []), values, timeline)
    plant.add_downtimes(tables.get(headers.DOWNTIMES, []), values, timeline)
    shifts, holidays = tables.get(headers.SHIFTS, []), tables.get(headers.HOLIDAYS, [])
    add_calendars(instance, plant, shifts, holidays, values, findings)
    for rate in RATES:
        timeline.set_rate(instance.objective, rate, values.rate(settings[rate], rate))

    timeline.finish(instance, values.instant(settings["origin"], "origin"))
    findings.raise_errors()
    plant.drop_past_downtimes()
    plant.note_unused_families(findings)
    return instance
