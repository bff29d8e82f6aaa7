import pytest

from glowshop.v1 import scheduler_service_pb2 as api
from glowshop.v1.files_pb2 import ExportInstanceRequest
from tests.service.helpers import refused, tiny, violations_of
from tests.support.instances import job, machine, plan, shop

SCHEDULE = plan(("A", "1", "saw", 0, 3), ("A", "2", "mill", 3, 7))


def import_file(server, content):
    file = api.InputFile(name="orders.csv", content=content)
    return server.stub.ImportInstance(api.ImportInstanceRequest(file=file))


def test_every_example_imports(server):
    names = server.stub.ListExamples(api.ListExamplesRequest()).names
    assert names
    for name in names:
        assert server.stub.ImportInstance(api.ImportInstanceRequest(example=name)).instance.jobs


@pytest.mark.parametrize("name", ["", "missing.json", "../pyproject.toml"])
def test_only_listed_examples_import(server, name):
    with refused("INVALID_ARGUMENT"):
        server.stub.ImportInstance(api.ImportInstanceRequest(example=name))


def test_a_table_imports_with_notes(server):
    imported = import_file(server, b"job,operation,machine,duration,colour\nA,10,saw,5,red\n")
    assert imported.instance.jobs[0].operations[0].modes[0].duration == 5
    assert "colour" in " ".join(imported.notes)


def test_a_bad_table_is_refused_by_row(server):
    with refused("INVALID_ARGUMENT") as caught:
        import_file(server, b"job,operation,machine,duration\nA,10,saw,soon\n")
    assert "row 2" in violations_of(caught.value)[0].field


def test_several_files_import_with_their_warnings_and_a_preview(server):
    request = api.ImportInstanceRequest(
        file={"name": "orders.csv", "content": b"Order,Product,Priority\nA,pin,1"},
        more_files=[{"name": "routings.csv", "content": b"Product,Step,Machine,Time\npin,1,saw,5"}],
    )
    imported = server.stub.ImportInstance(request)
    assert (len(imported.instance.jobs), imported.notes, imported.HasField("preview")) == (1, [], False)
    assert "(Priority)" in imported.warnings[0]

    request.options.strict = True
    with refused("INVALID_ARGUMENT"):
        server.stub.ImportInstance(request)
    request.preview = True
    shown = server.stub.ImportInstance(request)
    assert (shown.HasField("instance"), len(shown.violations)) == (False, 1)
    assert [sheet.mapping.role for sheet in shown.preview.sheets] == ["orders", "routings"]


def test_a_plant_downloads_as_a_workbook_that_uploads_again(server):
    instance = server.stub.ImportInstance(api.ImportInstanceRequest(example="factory.json")).instance
    exported = server.stub.ExportInstance(ExportInstanceRequest(instance=instance))
    assert (import_file(server, exported.content).instance, exported.warnings) == (instance, [])


@pytest.mark.parametrize(
    ("export_format", "media_type", "mark"),
    [
        (api.EXPORT_FORMAT_JSON, "application/json", b'"makespan": 7'),
        (api.EXPORT_FORMAT_CSV, "text/csv", b"mill"),
        (api.EXPORT_FORMAT_XLSX, "spreadsheetml", b"xl/workbook.xml"),
        (api.EXPORT_FORMAT_HTML, "text/html", b"<html"),
        (api.EXPORT_FORMAT_SVG, "image/svg+xml", b"<svg"),
        (api.EXPORT_FORMAT_PNG, "image/png", b"\x89PNG"),
    ],
)
def test_export(server, export_format, media_type, mark):
    request = api.ExportScheduleRequest(instance=tiny(), schedule=SCHEDULE, format=export_format)
    exported = server.stub.ExportSchedule(request)
    assert media_type in exported.media_type and mark in exported.content


def test_an_infeasible_schedule_is_not_exported(server):
    request = api.ExportScheduleRequest(instance=tiny(), schedule=plan(), format=api.EXPORT_FORMAT_CSV)
    with refused("INVALID_ARGUMENT"):
        server.stub.ExportSchedule(request)


def test_closed_intervals_are_merged_and_cut(server):
    instance = shop(job("A", {"saw": 1, "mill": 1}), machines=[machine("saw", [(8, 30), (2, 4), (3, 5)])])
    listed = server.stub.ListClosedIntervals(api.ListClosedIntervalsRequest(instance=instance, end=10))
    closed = {entry.machine: [(i.start, i.end) for i in entry.intervals] for entry in listed.machines}
    assert closed == {"saw": [(2, 5), (8, 10)], "mill": []}
