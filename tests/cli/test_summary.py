from pathlib import Path

import pytest

from glowshop.v1.schedule_pb2 import BREACH_KIND_DEADLINE, STOP_REASON_OPTIMAL, Schedule
from glowshop_service.cli.summary import print_summary
from glowshop_service.cli.terminal import gap
from tests.formats.test_risk_outputs import risky_plan
from tests.report.helpers import scored
from tests.support.instances import job, shop, step


def printed(capsys, instance, schedule, warnings=0):
    print_summary(instance, schedule, warnings)
    return {line[:12].strip(): line[12:] for line in capsys.readouterr().out.splitlines()}


def summary(capsys, warnings=0, **fields):
    return printed(capsys, shop(job("A", {"saw": 5})), Schedule(**fields), warnings)


@pytest.mark.parametrize(
    ("objective", "bound", "shown"), [(200, 150, "25%"), (1e6, 1e6 - 1, "0.1%"), (7, 7, "0%"), (0, 0, "0%")]
)
def test_the_gap_is_never_shown_smaller_than_it_is(objective, bound, shown):
    assert gap(objective, bound) == shown


def test_the_summary_has_costs_by_kind_the_gap_people_and_broken_limits(capsys):
    rows = summary(
        capsys,
        objective=40,
        costs={"late_jobs": 30, "setups": 10},
        lower_bound=30,
        risk_cost=2.5,
        resources=[{"resource": "ann", "utilization": 0.9}, {"resource": "bob", "utilization": 0.5}],
        ranked_bottlenecks=[{"resource": "ann"}, {"machine": "saw"}],
        replan={"breaches": [{"job": "A", "kind": BREACH_KIND_DEADLINE, "excess": 5}]},
    )

    assert rows["Objective"] == "40 (late jobs 30, setups 10)"
    assert rows["Risk cost"].startswith("2.5 more")
    assert rows["Lower bound"] == "30 (proven gap 25%)"
    assert rows["Resources"] == "70% used on average; busiest: ann, 90%"
    assert (rows["Bottlenecks"], rows["Not kept"]) == ("ann, saw", "the deadline of A by 5")


def test_early_is_on_time(capsys):
    instance = shop(job("A", {"saw": 5}, {"mill": 5}, due=99), job("B", {"saw": 5}))
    schedule = scored(instance, ("A", "1", "saw", 5, 10), ("A", "2", "mill", 15, 20), ("B", "1", "saw", 0, 5))

    rows = printed(capsys, instance, schedule)

    assert rows["Jobs"] == "1 of 1 on time (100%)"
    assert rows["Flow time"] == "10 on average, from first start to completion"
    assert not {"Jobs", "At risk", "Rates", "Changeovers", "Reported"} & summary(capsys).keys()


def test_the_summary_has_risk_reasons_rates_and_reported_times(capsys):
    rows = printed(capsys, *risky_plan())

    assert rows["Jobs"] == "2 of 3 on time (66%), 1 late: late by 10 min"
    assert rows["At risk"] == "1, by chance of being on time: shaky 89%"
    assert rows["Why late"] == "waiting for saw (1 job)"
    assert rows["Changeovers"] == "0.5 h"
    assert rows["Rates"].endswith("work in progress 0.00035 per min; durations vary by 25%")
    assert "work in progress 12" in rows["Objective"]
    assert rows["Reported"] == "saw: 12% longer, spread 30%, over 14 steps"


def test_nothing_is_called_proven_with_warnings(capsys):
    rows = summary(capsys, warnings=2, objective=7, lower_bound=7, stop_reason=STOP_REASON_OPTIMAL)

    assert (rows["Search"], rows["Warnings"][:2]) == ("finished", "2 ")
    assert "Lower bound" not in rows


@pytest.mark.usefixtures("warm_kernels")
def test_solve_passes_on_the_readers_warnings(glowshop):
    Path("orders.csv").write_text("job,operation,machine,duration\nA,1,saw,0\nB,1,saw,0\n")

    result = glowshop("solve orders.csv --iteration-limit 1")

    assert "Warning:" in result.stderr
    assert "Warnings" in result.stdout
    assert "optimal" not in result.stdout
    glowshop("solve orders.csv --strict", status=2)


def test_shares_are_rounded_down_and_late_steps_are_not_passed_over(capsys):
    instance = shop(job("A", step({"saw": 999}, due=997), due=2000))

    rows = printed(capsys, instance, scored(instance, ("A", "1", "saw", 1, 1000)))

    assert rows["Machines"] == "99% used on average"
    assert rows["Jobs"] == "0 of 1 on time (0%), 1 late: A by 3"


def test_a_broken_promise_and_an_accepted_offer_are_named(capsys):
    breaches = [{"job": "A", "kind": "BREACH_KIND_PROMISE", "excess": 30}]
    rows = summary(capsys, replan={"breaches": breaches}, stop_reason="STOP_REASON_ACCEPTED", effort={})

    assert rows["Not kept"] == "the promise for A by 30"
    assert rows["Search"] == "none, since this plan was offered and accepted"


def test_lengths_of_time_have_their_units(capsys):
    instance = shop(
        job("A", {"saw": 15_000}, due=600), origin={"seconds": 1_800_000_000}, time_unit={"seconds": 6}
    )

    rows = printed(capsys, instance, scored(instance, ("A", "1", "saw", 0, 15_000)))

    assert rows["Makespan"] == "1 d 1 h, until 2027-01-16 09:00"
    assert rows["Jobs"].endswith("A by 1 d")
