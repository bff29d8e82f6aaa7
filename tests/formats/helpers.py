"""Small files and plain schedules for the tests of readers and writers."""

import io
import re
from graphlib import TopologicalSorter
from pathlib import Path

import openpyxl
import pytest

from glowshop.v1.files_pb2 import ImportOptions
from glowshop.v1.schedule_pb2 import Schedule
from glowshop.v1.scheduler_service_pb2 import InputFile
from glowshop.v1.search_pb2 import SolveOptions
from glowshop_solver import solve
from glowshop_solver.errors import InvalidInputError
from glowshop_solver.formats import read_example, read_files, read_instance
from glowshop_solver.report import check_schedule, closed_intervals

CASES = Path(__file__).parent / "cases"
HEADER = "job,operation,machine,duration"


def read(content, filename="plan.csv", **options):
    data = content.encode() if isinstance(content, str) else content
    return read_instance(data, filename, ImportOptions(**options))


def errors(content, filename="plan.csv", **options):
    """The refusal's violations, each as "place: description"."""
    with pytest.raises(InvalidInputError) as refusal:
        read(content, filename, **options)
    return str(refusal.value).splitlines()


def notes(imported):
    return "\n".join(imported.notes)


def warnings(imported):
    return "\n".join(imported.warnings)


def routes(instance):
    """Each job's steps, as their ids with the duration on each machine."""
    return {
        job.id: [(step.id, {mode.machine: mode.duration for mode in step.modes}) for step in job.operations]
        for job in instance.jobs
    }


def example(name):
    return read_instance(read_example(name), name).instance


def durations(instance):
    return [mode.duration for job in instance.jobs for step in job.operations for mode in step.modes]


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def book_of(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def workbook(**sheets):
    return saved(book_of(**sheets))


def first_come_schedule(instance):
    """A verified schedule that needs no compiled kernel: jobs in order, each step where it ends soonest."""
    machines = {machine.id: machine for machine in instance.machines}
    closed = dict(zip(machines, closed_intervals(instance, 500_000), strict=True))
    free = dict.fromkeys(machines, 0)
    family = {name: machine.initial_family for name, machine in machines.items()}
    handover, schedule = {}, Schedule()

    def work(machine, start, duration, pausable):
        end = start + duration
        for low, high in closed[machine] if duration else ():
            if low >= end:
                break
            if high > start:
                is_pause = pausable and low > start
                start, end = (start, end + high - low) if is_pause else (high, high + duration)
        return start, end

    def place(step, mode, ready):
        change = family[mode.machine], step.family
        setup = sum(
            s.duration for s in machines[mode.machine].setups if (s.from_family, s.to_family) == change
        )
        ready = max(ready, work(mode.machine, free[mode.machine], setup, pausable=True)[1])
        return *work(mode.machine, ready, mode.duration, step.pausable), mode.machine

    jobs = {job.id: job for job in instance.jobs}
    for name in TopologicalSorter({job.id: job.after for job in instance.jobs}).static_order():
        job = jobs[name]
        ready = max([job.release, *(handover[component] for component in job.after)])
        for step in job.operations:
            start, end, machine = min((place(step, mode, ready) for mode in step.modes), key=lambda p: p[1])
            schedule.operations.add(job=job.id, operation=step.id, machine=machine, start=start, end=end)
            free[machine], family[machine], ready = end, step.family, end + step.lag
        handover[job.id] = ready
    checked = check_schedule(instance, schedule)
    assert not checked.violations
    return checked.schedule


def table(text):
    """Rows for a workbook, from lines of cells between bars."""

    def cell(word):
        return None if not word else float(word) if re.fullmatch(r"\d+(\.\d+)?", word) else word

    return [[cell(word.strip()) for word in line.split("|")] for line in text.strip().splitlines()]


def read_sheets(options=None, **sheets):
    """Reads a workbook of such tables. An underscore in a sheet's name stands for a space."""
    data = workbook(**{name.replace("_", " "): table(text) for name, text in sheets.items()})
    return read(data, "plan.xlsx", **options or {})


def read_several(options=None, **files):
    """Reads CSV files as one plant."""
    named = [InputFile(name=f"{name}.csv", content=text.encode()) for name, text in files.items()]
    return read_files(named, ImportOptions(**options or {}))


def read_case(folder):
    files = {path.stem: path.read_text() for path in sorted((CASES / folder).iterdir())}
    return read_several({"origin": "2027-03-01"}, **files)


def solved(instance):
    return solve(instance, SolveOptions(seed=1, threads=1, iteration_limit=3))


def minutes(instance):
    unit = instance.time_unit.ToNanoseconds() or 60 * 10**9
    return [duration * unit / (60 * 10**9) for duration in durations(instance)]


def setups(instance):
    return {
        machine.id: {(setup.from_family, setup.to_family): setup.duration for setup in machine.setups}
        for machine in instance.machines
        if machine.setups
    }
