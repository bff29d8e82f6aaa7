import json

import pytest
from google.protobuf import json_format

from glowshop.v1.instance_pb2 import Instance
from glowshop_solver.formats import write_instance
from tests.formats.helpers import errors, example, notes, read


def test_written_instances_read_back_the_same():
    instance = example("erp.xlsx")
    instance.jobs[0].due = 0
    instance.name = '车间 "7"'
    assert read(write_instance(instance), "a.json").instance == instance


def test_every_spelling_of_the_json_mapping_reads_as_the_library_reads_it():
    step = {"id": "1", "pausable": True, "pinned": {}, "due": 0, "lag": None, "modes": [{"duration": "5"}]}
    job = {"id": "A", "release": 3.0, "tardiness_cost": 2, "after": ["B"], "operations": [step]}
    calendar = {"shifts": [{"days": [1, "WEEKDAY_SUNDAY"]}], "holidays": []}
    document = {"name": "a", "objective": {}, "replan": None, "jobs": [job], "calendars": [calendar]}
    assert read(json.dumps(document), "a.json").instance == json_format.ParseDict(document, Instance())


def test_every_fault_is_reported_with_its_path_and_owner():
    job = {"id": "A", "dueDate": 5, "operations": [{"id": 10, "modes": [{"machine": "m", "duration": 1.5}]}]}
    document = {"machines": {"id": "m"}, "timeUnit": "1 minute", "jobs": [job]}
    assert errors(json.dumps(document), "a.json") == [
        "machines: machines must be a list in brackets, not an object.",
        'timeUnit: timeUnit must be seconds such as "60s", not "1 minute".',
        'jobs[0].dueDate: Job "A": Unknown field "dueDate". Did you mean "due"?',
        'jobs[0].operations[0].id: Job "A": id must be text in quotes, not 10.',
        'jobs[0].operations[0].modes[0].duration: Job "A": '
        "duration must be a whole number that fits 32 bits, not 1.5.",
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('{"name": "a",\n}', "line 2, column 1: This is not valid JSON"),
        ('{"jobs": [], "jobs": []}', '"jobs" stands twice'),
        ('{"timeZone": "UTC", "time_zone": "Asia/Tokyo"}', '"time_zone" stands twice'),
        ("[1]", "Expected an object"),
        ('{"jobs": [[]]}', "jobs[0]: Expected an object"),
        ('{"jobs": [null]}', "jobs[0]: Expected an object"),
        ('{"jobs": [{"after": "B"}]}', "must be a list"),
        ('{"jobs": [{"due": true}]}', "a whole number"),
        ('{"jobs": [{"operations": [{"pausable": 1}]}]}', "true or false"),
        ('{"objective": ""}', "objective: Expected an object"),
        ('{"jobs": [{"due": 2147483648}]}', "fits 32 bits"),
        ('{"objective": {"makespanCost": NaN}}', "a finite number"),
        ('{"calendars": [{"shifts": [{"days": ["Monday"]}]}]}', "WEEKDAY_MONDAY"),
        ('{"name": "\\ud800"}', "name must be text"),
        pytest.param('{"jobs": ' + "[" * 100_000, "nested too deeply", id="deep"),
    ],
)
def test_malformed_json(text, expected):
    assert expected in errors(text, "a.json")[0]


def test_json_is_recognised_under_any_name_and_in_utf_16():
    imported = read('{"time_zone": "UTC"}'.encode("utf-16"), r"C:\plans\week 9.txt", sheet="x")
    assert (imported.instance.name, imported.instance.time_zone) == ("week 9", "UTC")
    assert "apply to tables only: sheet" in notes(imported)
