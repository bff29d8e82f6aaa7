"""From the sheets of one or more files to an instance."""

from glowshop.v1.files_pb2 import ImportOptions, ImportPreview
from glowshop.v1.instance_pb2 import Instance
from glowshop_solver.formats.findings import Findings, refusal
from glowshop_solver.formats.imported import Source
from glowshop_solver.formats.tables.context import TableContext
from glowshop_solver.formats.tables.grids.delimited import read_delimited, sample_sheets
from glowshop_solver.formats.tables.grids.sheets import Sheet, check_size
from glowshop_solver.formats.tables.layout.counting import OperationCounter
from glowshop_solver.formats.tables.layout.finding import choose_delimiter, find_tables
from glowshop_solver.formats.tables.layout.mapping import Told, apply_mapping, says_anything
from glowshop_solver.formats.tables.layout.preview import preview
from glowshop_solver.formats.tables.parts.calendars import CalendarReader
from glowshop_solver.formats.tables.parts.changeovers import add_changeovers
from glowshop_solver.formats.tables.parts.downtimes import add_downtimes
from glowshop_solver.formats.tables.parts.families import Families
from glowshop_solver.formats.tables.parts.jobs import Jobs
from glowshop_solver.formats.tables.parts.needs import NeedReader
from glowshop_solver.formats.tables.parts.people import People
from glowshop_solver.formats.tables.parts.plant import Plant
from glowshop_solver.formats.tables.parts.progress import Progress
from glowshop_solver.formats.tables.parts.transports import add_transports
from glowshop_solver.formats.tables.rows import Tables
from glowshop_solver.formats.tables.settings import RATES, Settings
from glowshop_solver.formats.tables.timeline import Timeline
from glowshop_solver.formats.tables.values.cells import Values
from glowshop_solver.formats.tables.vocabulary import kinds


class TableReader:
    """Takes files one by one, then reads them as one plant. A `file` has a name only among several."""

    def __init__(self, options: ImportOptions, findings: Findings, most_operations: int) -> None:
        self._options, self._findings, self._most_operations = options, findings, most_operations
        self._watch = OperationCounter(most_operations, options)
        self.sheets: list[Sheet] = []
        self._tables = Tables([])
        self._told: dict[Sheet, Told] = {}
        self._values: Values | None = None
        self._cell_count = 0

    def add_workbook(self, data: bytes, file: str) -> None:
        from glowshop_solver.formats.tables.grids.workbook import read_workbook  # Its libraries load slowly.

        self._add(read_workbook(data, file, self._watch))

    def add_text(self, text: str, name: str, file: str) -> None:
        sheet = Sheet(name, file, delimiter=choose_delimiter(sample_sheets(text)))
        read_delimited(text, sheet, self._watch)
        self._add([sheet])

    def preview(self) -> ImportPreview:
        """As far as the reading came."""
        shown = preview(self.sheets, self._tables.all, self._told, self._findings)
        # What was said of a sheet that is absent today may be needed tomorrow.
        placed = [told.entry for told in self._told.values()]
        absent = (entry for entry in self._options.mapping.sheets if entry not in placed)
        shown.mapping.sheets.extend(filter(says_anything, absent))
        if self._values:
            shown.mapping.date_order = self._values.conventions.date_order
            shown.mapping.decimal_mark = self._values.conventions.decimal_mark
        return shown

    def read(self, earliness_cost: float | None) -> tuple[Instance, list[Source]]:
        """Reads on after an error, so that all are reported together."""
        context = self._context()
        instance, findings, timeline = context.instance, context.findings, context.timeline
        plant, people = Plant(context), People(context)
        needs, progress = NeedReader(context, plant, people), Progress(context, plant)
        families = Families(context, plant)
        jobs = Jobs(context, plant, needs, progress, families, self._most_operations)
        jobs.add()
        plant.size_subcontractors()
        add_changeovers(context, plant, families)
        add_transports(context, plant)
        add_downtimes(context, plant)
        needs.add_setters()
        people.finish()
        CalendarReader(context, plant, people).add()
        progress.add_rest(set(jobs.closed))
        for rate in RATES:
            timeline.set_rate(instance.objective, rate, context.values.rate(context.settings[rate], rate))
        context.set_price(instance.objective, "late_cost", context.settings["late_fee"], "late_fee")
        context.set_spread(instance, context.settings["duration_spread"])
        progress.set_now(
            timeline.finish(
                instance, context.values.instant(context.settings["origin"], "origin"), earliness_cost
            )
        )
        findings.raise_errors()
        jobs.rescaling.finish()
        if not instance.jobs:
            raise refusal("All the work is finished or cancelled, so there is nothing to plan.")
        _drop_past_stretches(instance)
        return instance, [*context.marks, *timeline.times]

    def _add(self, sheets: list[Sheet]) -> None:
        self.sheets += (sheet for sheet in sheets if sheet.rows)
        self._cell_count += sum(len(cells) for sheet in sheets for cells in sheet.rows.values())
        check_size(0, 0, self._cell_count)

    def _context(self) -> TableContext:
        findings = self._findings
        if not self.sheets:
            raise refusal("The file is empty.")
        self._told = apply_mapping(self._options.mapping, self.sheets, findings)
        tables = self._tables = find_tables(self.sheets, self._told, self._options, findings)
        owners = (kinds.OPERATIONS, kinds.ORDERS, kinds.TIME_MATRIX)
        if tables.are_incomplete or not tables.rows(*owners):
            findings.raise_errors()
            if any(table.skipped for table in tables.of(*owners)):
                raise refusal("Every row is deleted or skipped, so there is nothing to plan.")
            if tables.of(*owners):
                raise refusal("The table has a header but no rows below it.")
            raise refusal(
                'There are routings but no orders. Add a sheet with the columns "Order" and "Product".'
            )
        settings = Settings(tables.rows(kinds.SETTINGS), self._options, findings)
        values = self._values = Values(tables, settings, self._options, findings)
        timeline = Timeline(values, findings, values.span(settings["time_step"], "time_step"))
        return TableContext(
            Instance(name=settings["name"].text("name")), tables, settings, values, timeline, findings
        )


def _drop_past_stretches(instance: Instance) -> None:
    """Downtimes and leave that ended before the plan starts."""
    lists = [machine.downtimes for machine in instance.machines]
    for stretches in (
        *lists,
        *(part for one in instance.resources for part in (one.downtimes, one.capacities)),
    ):
        for index in reversed(range(len(stretches))):
            if stretches[index].end == 0:
                del stretches[index]
