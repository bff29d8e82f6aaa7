import json
from pathlib import Path

import pytest

from tests.cli.instances import ONE_JOB, write_instance

AMBIGUOUS = "job,operation,machine,duration,due,colour\nA,10,saw,15,03/04/2027,red\n"


def write_schedule(end):
    placed = {"job": "A", "operation": "cut", "machine": "saw", "start": 0, "end": end, "note": "by hand"}
    Path("plan.json").write_text(json.dumps({"operations": [placed]}), encoding="utf-8-sig")


def test_every_example_is_listed_and_valid(glowshop):
    names = glowshop("examples").stdout.split()

    assert "cell.json" in names
    for name in names:
        assert glowshop(f"validate {name}").stdout.startswith("Valid.")


def test_an_example_is_copied_but_never_over_a_file(glowshop):
    glowshop("examples cell.json")
    assert len(json.loads(Path("cell.json").read_text())["jobs"]) == 8

    assert "exists already" in glowshop("examples cell.json", status=2).stderr
    assert "cell.json" in glowshop("examples unknown.json", status=2).stderr


@pytest.mark.parametrize("name", ["orders.xlsx", "orders.csv"])
def test_a_template_converts_to_a_valid_instance_and_is_never_overwritten(glowshop, name):
    glowshop(f"template {name}")
    glowshop(f"convert {name} -o instance.json")
    glowshop("validate instance.json")

    Path(name).write_text("a day's work")
    glowshop(f"template {name}", status=2)
    assert Path(name).read_text() == "a day's work"


def test_an_ambiguous_date_names_the_flag_that_settles_it(glowshop):
    Path("orders.csv").write_text(AMBIGUOUS)
    line = "convert orders.csv --origin '2027-03-01 00:00'"

    assert "--date-order" in glowshop(line, status=2).stderr

    result = glowshop(f"{line} --date-order month-first")
    assert json.loads(result.stdout)["jobs"][0]["due"] == 4 * 24 * 60
    assert "colour" in result.stderr


def test_validate_lists_every_fault(glowshop):
    write_instance("bad.json", {"machines": [{"id": "saw"}], "jobs": [{"id": "A"}, {"id": "B"}]})

    message = glowshop("validate bad.json", status=2).stderr

    assert "jobs[0]" in message
    assert "jobs[1]" in message


def test_check_scores_a_schedule_from_elsewhere(glowshop):
    write_instance("job.json", ONE_JOB)
    write_schedule(end=15)

    assert "Objective   3.5\n" in glowshop("check job.json plan.json -o scored.json").stdout
    assert json.loads(Path("scored.json").read_text())["objective"] == 3.5


def test_check_refuses_an_infeasible_schedule(glowshop):
    write_instance("job.json", ONE_JOB)
    write_schedule(end=10)

    assert "cut" in glowshop("check job.json plan.json", status=2).stderr


@pytest.mark.parametrize("content", ["", "7", '{"operations": 7}', '{"operations": [{"start": "soon"}]}'])
def test_check_refuses_what_is_no_schedule(glowshop, content):
    Path("plan.json").write_text(content)

    assert "does not hold a schedule" in glowshop("check cell.json plan.json", status=2).stderr
