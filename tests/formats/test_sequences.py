"""SAP's parallel and alternative sequences."""

import random

import pytest

from glowshop_solver import validate
from glowshop_solver.model.layout import route, routings_of
from tests.formats.helpers import errors, read, read_several, solved, warnings

COLUMNS = "Sequence,Sequence category,Activity,Work center,Time,Branch operation,Return operation"
MAIN = [f"0,0,{step}0,m{step},5,," for step in "1234"]


def text(*rows, owner="Order", before=""):
    return "\n".join([f"{owner},{COLUMNS}", *(f"A,{before}{row}" for row in rows)])


def ways(imported):
    """For each routing its machines, each with those that it waits for."""
    assert not validate(imported.instance)
    job = imported.instance.jobs[0]
    machines = [step.modes[0].machine for step in job.operations]
    return {
        name: " ".join(
            machines[place] + "".join(sorted(f"<{machines[one]}" for one in before))
            for place, before in route(job, name).items()
        )
        for name in routings_of(job) or [""]
    }


@pytest.mark.parametrize("category", ["1", "Parallel sequence", "Parallele Folge", ""])
def test_a_parallel_sequence_runs_from_its_branch_to_its_return(category):
    imported = read(text(*MAIN, f"1,{category},10,a,5,0020,0030", "1,,20,b,9,,"))
    assert ways(imported) == {"": "m1 m2<m1 m3<m2 a<m1 b<a m4<b<m3"}
    assert solved(imported.instance).makespan == 24
    assert ("was taken to run in parallel" in warnings(imported), len(imported.warnings)) == (
        not category,
        not category,
    )


@pytest.mark.parametrize("category", ["2", "2.0", "Alternative sequence", "替代序列"])
def test_an_alternative_sequence_replaces_the_steps_from_its_branch_to_its_return(category):
    imported = read(text(*MAIN, f"000001,{category},10,a,3,20,30", f"000001,{category},20,b,4,20,30"))
    assert ways(imported) == {"standard": "m1 m2<m1 m3<m2 m4<m3", "alt 1": "m1 a<m1 b<a m4<b"}
    schedule = solved(imported.instance)
    assert [row.operation for row in schedule.operations] == ["10", "1/10", "1/20", "40"]
    assert (schedule.makespan, imported.warnings) == (17, [])


@pytest.mark.parametrize(
    ("ends", "way"),
    [(",", "a"), (",20", "a m3<a m4<m3"), ("30,", "m1 m2<m1 a<m2"), ("10,10", "a m2<a m3<m2 m4<m3")],
)
def test_a_blank_branch_or_return_is_the_start_or_the_end(ends, way):
    assert ways(read(text(*MAIN, f"1,2,10,a,3,{ends}")))["alt 1"] == way


SEVERAL = (*MAIN, "1,2,10,a,3,10,20", "2,2,10,b,3,20,30", "3,2,10,c,3,40,40")


def test_alternatives_for_different_steps_combine():
    assert ways(read(text(*SEVERAL))) == {
        "standard": "m1 m2<m1 m3<m2 m4<m3",
        "alt 1": "a m3<a m4<m3",
        "alt 2": "m1 b<m1 m4<b",
        "alt 3": "m1 m2<m1 m3<m2 c<m3",
        "alt 1+3": "a m3<a c<m3",
        "alt 2+3": "m1 b<m1 c<b",
    }


def test_too_many_combinations_raise_a_warning():
    rows = [row for n in range(1, 6) for row in (f"0,0,{n},m{n},5,,", f"{n},2,1,a{n},5,{n},{n}")]
    imported = read(text(*rows))
    assert (len(ways(imported)), "takes at most one" in warnings(imported)) == (6, True)


def test_a_parallel_sequence_runs_in_every_routing():
    imported = read(text(*MAIN, "1,2,10,a,3,20,30", "2,1,10,p,3,20,30"))
    assert ways(imported) == {"standard": "m1 m2<m1 m3<m2 p<m1 m4<m3<p", "alt 1": "m1 a<m1 p<m1 m4<a<p"}


@pytest.mark.parametrize("seed", range(60))
def test_any_mix_of_sequences_keeps_the_order_of_each(seed):
    draw = random.Random(seed)
    sides = {n: (draw.choice("12"), *sorted(draw.choices(range(1, 5), k=2))) for n in range(1, 5)}
    rows = [f"{n},{kind},10,s{n},1,{first}0,{last}0" for n, (kind, first, last) in sides.items()]
    imported = read(text(*MAIN, *rows))
    assert not (imported.warnings or validate(imported.instance))
    job = imported.instance.jobs[0]
    spans = {f"m{n}": (n, n) for n in range(1, 5)} | {f"s{n}": side[1:] for n, side in sides.items()}
    parallel = {f"s{n}" for n, side in sides.items() if side[0] == "1"}
    for name in routings_of(job) or [""]:
        machines, earlier = [step.modes[0].machine for step in job.operations], {}
        for place, before in route(job, name).items():
            earlier[machines[place]] = set().union(
                *({machines[one], *earlier[machines[one]]} for one in before)
            )
        line = [machine for machine in earlier if machine not in parallel]
        assert [n for one in line for n in range(spans[one][0], spans[one][1] + 1)] == [1, 2, 3, 4]
        assert parallel <= earlier.keys()
        for machine, before in earlier.items():
            assert before == {one for one in earlier if spans[one][1] < spans[machine][0]}


def test_each_group_counter_has_sequences_of_its_own():
    rows = [f"1,{row}" for row in MAIN[:2]] + ["2,0,0,10,x,1,,", "2,0,0,20,y,1,,", "2,1,2,10,z,1,20,20"]
    routings = text(*rows, owner="Product,Group counter")
    assert ways(read_several(orders="Order,Product\n7,A", routings=routings)) == {
        "1": "m1 m2<m1",
        "2 standard": "x y<x",
        "2 alt 1": "x z<x",
    }
    named = read_several(orders="Order,Product,Group counter\n7,A,2", routings=routings)
    assert sorted(ways(named).values()) == ["x y<x", "x z<x"]


def test_work_done_in_two_sequences_leaves_the_routings_that_have_both():
    progress = "Order,Step,Machine,Status\nA,10,m1,finished\nA,10,b,finished"
    imported = read_several(operations=text(*SEVERAL), progress=progress)
    assert (ways(imported), imported.warnings) == ({"alt 2": "m4", "alt 2+3": "c"}, [])
    with pytest.raises(ValueError, match="An order takes one routing"):
        read_several(operations=text(*SEVERAL), progress=progress.replace(",b,", ",a,"))


def test_a_finished_step_leaves_the_later_choices_open():
    imported = read_several(operations=text(*SEVERAL), progress="Order,Step,Machine,Status\nA,10,m1,finished")
    assert ([*ways(imported).values()], imported.warnings) == (
        ["m2 m3<m2 m4<m3", "b m4<b", "m2 m3<m2 c<m3", "b c<b"],
        [],
    )
    timed = read_several(operations=text(*SEVERAL), progress="Order,Step,Machine,Actual start\nA,10,m1,0")
    assert ([one.operation for one in timed.instance.replan.actuals], [*ways(timed)]) == (
        ["10"],
        ["standard"],
    )
    assert 'holds the order to routing "standard"' in warnings(timed)


def test_an_order_keeps_steps_of_one_number_in_two_sequences_beside_its_routing():
    rows = (*MAIN[:2], "1,1,10,p,3,10,10")
    imported = read_several(
        orders="Order,Product\nA,A", operations=text(*rows), routings=text(*rows, owner="Product")
    )
    assert ways(imported) == {"": "m1 p m2<m1<p"}


def test_sequences_that_nothing_explains_raise_a_warning():
    rows = "A,0,10,a,1\nA,0,20,b,1\nA,1,110,c,1"
    assert "planned after those of sequence 0" in warnings(
        read(f"Order,Sequence,Activity,Machine,Time\n{rows}")
    )
    whole = read("Order,Sequence,Sequence category,Activity,Machine,Time\nA,0,0,10,a,1\nA,1,2,10,b,1")
    assert ways(whole) == {"standard": "a", "alt 1": "b"}
    assert 'Without a column "Branch operation"' in warnings(whole)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([*MAIN, "1,7,10,a,3,20,30"], '"7" is not 0 (standard), 1 (parallel) or 2 (alternative)'),
        ([*MAIN, "1,2,10,a,3,30,20"], "comes before the branch operation"),
        (["1,2,10,a,3,20,30", "2,2,10,b,3,20,30"], "The standard sequence is missing"),
    ],
)
def test_impossible_sequences_are_refused(rows, words):
    assert words in errors(text(*rows))[0]


def test_an_order_changes_one_step_of_a_routing_with_a_parallel_sequence():
    imported = read_several(
        orders="Order,Product\nA,A",
        operations="Order,Step,Machine,Time\nA,10,x,2",
        routings=text(*MAIN[:2], "1,1,10,p,3,20,20", owner="Product"),
    )
    assert ways(imported) == {"": "x m2<x p<x"}
