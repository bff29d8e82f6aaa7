"""What would help."""

import pytest

from glowshop_solver import suggest_remedies
from tests.planning.helpers import planned
from tests.support.calendars import DAY, WEEKDAYS, calendar, on_calendar
from tests.support.instances import job, machine, shop, step

NIGHTS = [(day * DAY + 480, (day + (3 if day % 7 == 4 else 1)) * DAY) for day in range(28) if day % 7 < 5]


def orders():
    """Six days of sawing, all due on Saturday evening."""
    return [job(name, step({"saw": 960}, pausable=True), due=6 * DAY, earliness_cost=0) for name in "ABC"]


def suggested(plan, now=0, **settings):
    return suggest_remedies(plan.instance, plan.schedule, now, seconds=0.8, threads=1, **settings)


@pytest.mark.parametrize(
    ("instance", "words"),
    [
        (
            on_calendar(calendar((WEEKDAYS, "06:00", "14:00")), *orders()),
            "A Saturday shift for saw from Sat 6 Mar",
        ),
        (shop(*orders(), machines=[machine("saw", down=NIGHTS)]), "An extra shift for saw from 7200 to 7680"),
    ],
    ids=["calendar", "downtimes"],
)
def test_a_saturday_saves_the_late_order_when_it_is_applied(instance, words):
    plan, progress = planned(instance), []
    result = suggested(plan, on_progress=progress.append)

    saturday = next(remedy for remedy in result.remedies if remedy.description.startswith(words))
    assert (saturday.late_jobs_saved, saturday.cost_saved) == (1, plan.schedule.objective)
    applied = plan.revised(0, *saturday.changes)
    assert applied.schedule.objective == 0
    moved = {key for key, place in applied.places.items() if place != plan.places[key]}
    assert {(move.job, move.operation) for move in applied.schedule.replan.moves} == moved != set()
    assert [each.trials_done for each in (*progress, result)] == list(range(result.trial_count + 1))


def test_one_more_person_ranks_first_where_people_are_short():
    jobs = [job(name, step({name: 10}, needs=[{"any_of": ["welders"]}]), due=10) for name in "AB"]
    best = suggested(planned(shop(*jobs, resources=[{"id": "welders"}]))).remedies[0]
    assert (best.description, best.figures.late_jobs) == ("One more of welders from 0 to 20", 0)


def test_overtime_calls_in_the_people_of_the_machine():
    instance = on_calendar(calendar((WEEKDAYS, "06:00", "14:00")), *orders())
    instance.resources.add(id="sawyer", calendar="week")
    for order in instance.jobs:
        order.operations[0].needs.add(any_of=["sawyer"])
    best = suggested(planned(instance)).remedies[0]
    assert (best.changes[0].overtime.resources, best.figures.late_jobs) == (["sawyer"], 0)


def test_a_saturday_is_found_after_a_breakdown_that_lasts_to_the_weekend():
    days, saw = calendar((WEEKDAYS, "06:00", "14:00")), machine("saw", down=[(DAY, 5 * DAY)])
    best = suggested(planned(on_calendar(days, orders()[0], machines=[saw]))).remedies[0]
    assert best.description.startswith("A Saturday shift for saw") and best.late_jobs_saved == 1


def test_a_breakdown_is_not_offered_as_overtime():
    plan = planned(shop(*orders(), machines=[machine("saw", down=[(480, 6 * DAY)])]))
    assert suggested(plan).remedies == []


def test_a_plan_that_is_on_time_needs_no_trial():
    result = suggested(planned(shop(job("A", {"saw": 5}, due=5))))
    assert (result.trial_count, result.baseline.late_jobs) == (0, 0)
