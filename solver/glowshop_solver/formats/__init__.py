"""Files in and out: instances from JSON, text and spreadsheets; schedules to tables, charts and reports."""

from pathlib import PurePath

from glowshop.v1.files_pb2 import ImportedInstance, ImportOptions
from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.schedule_pb2 import Schedule
from glowshop_solver.formats.examples import example_names, read_example
from glowshop_solver.formats.findings import Findings, refusal
from glowshop_solver.formats.messages import read_json, to_json
from glowshop_solver.formats.reading import read_instance

__all__ = [
    "SCHEDULE_SUFFIXES",
    "TEMPLATE_SUFFIXES",
    "example_names",
    "read_example",
    "read_instance",
    "write_instance",
    "write_schedule",
    "write_template",
]

SCHEDULE_SUFFIXES = (".json", ".csv", ".xlsx", ".html", ".svg", ".png")
TEMPLATE_SUFFIXES = (".xlsx", ".csv")


def write_instance(instance: Instance) -> bytes:
    return to_json(instance)


def write_schedule(instance: Instance, schedule: Schedule, suffix: str) -> bytes:
    if suffix != ".json":
        raise refusal(f"Cannot write {suffix}.")
    return to_json(schedule, with_zeros=True)


def write_template(suffix: str) -> bytes:
    return read_example({".xlsx": "erp.xlsx", ".csv": "orders.csv"}[suffix])
