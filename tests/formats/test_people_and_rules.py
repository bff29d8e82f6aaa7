"""The sheets and columns for people, tools, process rules and progress."""

import pytest

from glowshop.v1.search_pb2 import SolveOptions
from glowshop_solver import InvalidInputError, solve, validate
from tests.formats.helpers import example, read_sheets, warnings

ORIGIN = "Setting|Value\nOrigin|2027-03-02 06:00"
PEOPLE = "Name|Head count|Skills\nAnn||weld\nBo||weld, paint\nFitters|4\nR+D|2"


def needs(owner):
    return [(list(need.any_of), need.amount if need.HasField("amount") else None) for need in owner.needs]


def step_of(imported):
    assert not validate(imported.instance)
    return imported.instance.jobs[0].operations[0]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("Ann", [(["Ann"], None)]),
        ("weld", [(["Ann", "Bo"], None)]),
        ("2 x weld", [(["Ann", "Bo"], None)] * 2),
        ("Ann or Bo + 2 x Fitters", [(["Ann", "Bo"], None), (["Fitters"], 2)]),
        ('"R+D" + paint', [(["R+D"], None), (["Bo"], None)]),
        ("50% x Fitters", [(["Fitters"], 50)]),
    ],
)
def test_a_cell_names_people_crews_and_skills(cell, expected):
    imported = read_sheets(Plan=f"Job|Step|Machine|Time|Operator\nA|1|m|5|{cell}", People=PEOPLE)
    assert (needs(step_of(imported)), imported.warnings) == (expected, [])
    assert imported.instance.resources[2].capacity == (400 if "%" in cell else 4)


def test_people_of_each_speed_are_a_way_of_their_own():
    skills = "Person|weld|paint\nAnn|x\nBo|80%|3\nCy|x"
    step = step_of(read_sheets(Plan="Job|Step|Machine|Time|Skill\nA|1|m|40|weld", Skills=skills))
    assert [(mode.duration, needs(mode)) for mode in step.modes] == [
        (40, [(["Ann", "Cy"], None)]),
        (50, [(["Bo"], None)]),
    ]


def test_a_skill_with_a_machines_name_is_needed_on_it():
    step = step_of(
        read_sheets(Plan="Job|Step|Machine|Time\nA|1|saw|5\nA|1|robot|9", Skills="Name|saw\nAnn|x")
    )
    assert [needs(mode) for mode in step.modes] == [[(["Ann"], None)], []]


@pytest.mark.parametrize(
    ("sheets", "doubt"),
    [
        ({"Plan": "Job|Step|Machine|Time\nA|1|m|5"}, 'sheet "People": The sheet was not used'),
        ({"Plan": "Job|Step|Machine|Time|Operator\nA|1|m|5|Ann, Bo"}, "was read as any one of these"),
        ({"Plan": "Job|Step|Machine|Time|Operator\nA|1|m|5|Ann\nA|1|n|5"}, "this alternative needs nothing"),
        (
            {"Plan": "Job|Step|Machine|Time|Operator\nA|1|m|5|Ann", "BOM": "Job|Material|Qty\nA|bar|1"},
            "only beside a sheet of supplies",
        ),
    ],
)
def test_doubts(sheets, doubt):
    assert doubt in warnings(read_sheets(**sheets, People=PEOPLE))


def test_an_unknown_person_is_refused():
    with pytest.raises(
        InvalidInputError, match=r'no person, crew, skill or tool "Anne"\. Did you mean "Ann"'
    ):
        read_sheets(Plan="Job|Step|Machine|Time|Operator\nA|1|m|5|Anne", People=PEOPLE)


def test_the_template_shows_people_and_tools():
    instance = example("template.xlsx")
    resources = {resource.id: resource for resource in instance.resources}
    calendars = {calendar.id: calendar for calendar in instance.calendars}
    machinists = calendars[resources["Machinists"].calendar]
    assert [shift.capacity for shift in (*machinists.shifts, *machinists.extra_shifts)] == [200, 100, 100]
    assert [(away.start, away.end) for away in resources["Welder 1"].downtimes] == [(2520, 3960)]
    assert [(left.start, left.capacity) for left in resources["Fitters"].capacities] == [(3960, 2)]
    assert [name for name, resource in resources.items() if resource.held_while_paused] == ["Frame jig"]
    assert instance.machines[1].setup_needs[0].any_of == ["Welder 2", "Setter 1"]
    assert [needs(step) for step in instance.jobs[0].operations[:2]] == [
        [(["Machinists"], 50)],
        [(["Machinists"], 100)],
    ]


def test_the_template_shows_the_process_rules():
    instance = example("template.xlsx")
    shaft, frame, _, drive = instance.jobs[:4]
    saw, _, harden, _ = shaft.operations
    assert dict(shaft.labels) == {"product": "Shaft", "quantity": "40", "customer": "Assembly"}
    assert (saw.labels["description"], saw.modes[0].duration, saw.modes[0].fixed_duration) == (
        "Saw bar",
        50,
        10,
    )
    assert (saw.transfer_batches, saw.consumes[0].quantity, harden.size) == (2, 20, 40)
    assert [(supply.time, supply.quantity) for supply in instance.materials[0].supplies] == [
        (0, 60),
        (1680, 80),
    ]
    assert (frame.operations[2].max_lag, frame.operations[3].modes[1].cost) == (120, 150)
    assert (shaft.due - shaft.due_from, drive.deadline, drive.late_cost) == (1440, 6360, 500)
    assert (instance.machines[3].batch_capacity, instance.machines[1].attribute_setups[0].cost) == (120, 20)
    assert instance.objective.late_cost == 100


def test_the_template_shows_routings_components_trips_and_attributes():
    instance = example("template.xlsx")
    _, turn, weld, buy = instance.jobs[-1].operations
    assert (turn.scrap_share, weld.follows.operations) == (0.05, ["10", "20"])
    assert [(step.routing, step.produces[0].quantity) for step in (weld, buy)] == [("Make", 10), ("Buy", 10)]
    assert instance.jobs[3].operations[0].consumes[0].material == "Cover"
    assert [trip.duration for trip in instance.transports] == [15, 15]
    assert {family.attributes.get("Colour") for family in instance.families} == {None, "grey", "white"}


def with_progress(rows):
    return read_sheets(
        Plan="Job|Step|Machine|Qty|Time per piece\nA|10|saw|10|6\nA|20|mill|10|12\nA|30|saw|10|3",
        Progress=f"Order|Step|Machine|Actual start|Actual end|Quantity done|Status\n{rows}",
        Settings=ORIGIN,
    )


def test_progress_with_times_becomes_the_state_of_the_floor():
    instance = with_progress(
        "A|10||2027-03-01 08:00|2027-03-01 09:10\nA|20|mill|2027-03-02 05:00||4"
    ).instance
    sawn, milled = instance.replan.actuals
    assert (instance.origin.ToJsonString(), instance.replan.now) == ("2027-03-01T00:00:00Z", 1800)
    assert (sawn.machine, sawn.start, sawn.end) == ("saw", 480, 550)
    assert (milled.start, milled.HasField("end"), milled.remaining) == (1740, False, 72)
    assert solve(instance, SolveOptions(seed=1, threads=1, iteration_limit=1)).makespan == 1800 + 72 + 30


def test_progress_without_times_leaves_only_the_work_left():
    instance = with_progress("A|10|||||done\nA|20||||3\nA|20||||2").instance
    assert [(step.id, step.modes[0].duration) for step in instance.jobs[0].operations] == [
        ("20", 60),
        ("30", 30),
    ]
    assert not instance.HasField("replan")


def test_progress_of_an_unknown_step_raises_a_warning():
    assert 'there is no step "15" of "A"' in warnings(with_progress("A|15|||||done"))
