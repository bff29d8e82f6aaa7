"""How a solve stops, reports, resumes and repeats."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from glowshop.v1 import schedule_pb2
from glowshop.v1.search_pb2 import SolveOptions
from glowshop_solver import check_schedule, solve
from tests.support.instances import job, places, plan, shop
from tests.support.random_instances import FEATURES, random_instance
from tests.support.solving import ALGORITHMS

ENDLESS = {"time_limit": {"seconds": 200}}
# The hybrid has one local search for each. Neither shop can reach its lower bound, which would end a solve.
SHOPS = {
    "makespan": random_instance(3, "makespan", frozenset(), jobs=8, steps=8, machines=8),
    "due_dates": random_instance(3, "due_dates", FEATURES - {"pins"}, jobs=8, steps=3, machines=3),
}


@pytest.fixture(params=SHOPS)
def instance(request):
    return SHOPS[request.param]


@pytest.fixture(params=ALGORITHMS)
def options(request):
    return lambda **fields: SolveOptions(algorithm=ALGORITHMS[request.param], **{"threads": 1, **fields})


def stopped():
    stop = threading.Event()
    stop.set()
    return stop


def search_threads():
    return {thread for thread in threading.enumerate() if thread.name.startswith("glowshop-s")}


def test_the_shortest_time_limit_still_gives_a_schedule(instance, options):
    schedule = solve(instance, options(time_limit={"nanos": 1}))

    assert schedule.stop_reason == schedule_pb2.STOP_REASON_TIME_LIMIT
    assert not check_schedule(instance, schedule).violations


def test_an_iteration_limit_is_met_exactly(instance, options):
    asked = options(iteration_limit=3, seed=7, threads=2)

    schedule = solve(instance, asked)

    effort = schedule.effort
    assert schedule.stop_reason == schedule_pb2.STOP_REASON_ITERATION_LIMIT
    assert (effort.algorithm, effort.iterations, effort.seed, effort.threads) == (asked.algorithm, 3, 7, 2)
    assert effort.evaluations > 3


def test_a_search_that_no_longer_improves_stagnates(instance, options):
    schedule = solve(instance, options(stagnation_limit=2, **ENDLESS))

    assert schedule.stop_reason == schedule_pb2.STOP_REASON_STAGNATION
    assert schedule.effort.iterations >= 2


def test_a_target_ends_the_search_once_it_is_met(instance, options):
    target = solve(instance, options(), stop=stopped()).objective - 0.01

    schedule = solve(instance, options(target_objective=target, **ENDLESS))

    assert schedule.stop_reason == schedule_pb2.STOP_REASON_TARGET
    assert schedule.objective <= target


@pytest.mark.parametrize(
    ("trivial", "cost"),
    [
        (shop(job("A", {"M": 4})), 4),
        (shop(job("A", {"M": 0})), 0),
        (shop(job("A", {"M": 4}, {"N": 2}, due=900_000_000)), 0),
        (shop(job("A", {"M": 4}), job("B", {"M": 2}), objective={"makespan_cost": 0}), 0),
        (shop(job("A", {"M": 4}, due=1, earliness_cost=0, tardiness_cost=0)), 0),
    ],
    ids=["one operation", "no duration", "far due date", "free makespan", "free due date"],
)
def test_reaching_the_lower_bound_proves_the_optimum(trivial, cost, options):
    schedule = solve(trivial, options(threads=8, **ENDLESS))

    assert schedule.stop_reason == schedule_pb2.STOP_REASON_OPTIMAL
    assert schedule.objective == schedule.lower_bound == cost


def test_a_vanishing_cost_rate_is_solved_like_any_other(options):
    jobs = job("A", {"M": 5, "N": 4}, {"N": 3}, due=1), job("B", {"M": 2}, {"N": 9}, due=2)
    instance = shop(*jobs, objective={"earliness_cost": 0, "tardiness_cost": 1e-310})

    assert not check_schedule(instance, solve(instance, options(iteration_limit=1))).violations


def test_a_stop_before_the_call_gives_the_first_schedule(instance, options):
    schedule = solve(instance, options(**ENDLESS), stop=stopped())

    assert (schedule.stop_reason, schedule.effort.iterations) == (schedule_pb2.STOP_REASON_STOPPED, 0)
    assert not check_schedule(instance, schedule).violations


def test_a_stop_during_the_search_keeps_the_best_so_far(instance, options):
    stop, seen = threading.Event(), []

    def stop_after_an_iteration(progress):
        seen.append(progress.objective)
        if progress.iteration:
            stop.set()

    schedule = solve(instance, options(threads=2, **ENDLESS), on_progress=stop_after_an_iteration, stop=stop)

    assert schedule.stop_reason == schedule_pb2.STOP_REASON_STOPPED
    assert schedule.objective == pytest.approx(min(seen))


def test_an_error_in_the_callback_reaches_the_caller_and_ends_the_threads(instance, options):
    def fail(_):
        raise BrokenPipeError

    before = search_threads()
    with pytest.raises(BrokenPipeError):
        solve(instance, options(threads=2, iteration_limit=10**9), on_progress=fail)

    assert search_threads() <= before


def test_progress_never_rises_and_its_schedules_verify(instance, options):
    reports, threads = [], set()

    def note(progress):
        reports.append(progress)
        threads.add(threading.current_thread())

    asked = options(threads=2, time_limit={"nanos": 300_000_000}, include_progress_schedules=True)
    schedule = solve(instance, asked, on_progress=note)

    objectives = [progress.objective for progress in reports]
    assert objectives == sorted(objectives, reverse=True)
    assert objectives[-1] == pytest.approx(schedule.objective)
    assert threads == {threading.current_thread()}
    assert reports[0].HasField("schedule")
    for progress in reports:
        assert progress.lower_bound <= schedule.objective
        if progress.HasField("schedule"):
            verdict = check_schedule(instance, progress.schedule)
            assert not verdict.violations
            assert verdict.schedule.objective == pytest.approx(progress.objective)


def test_progress_carries_no_schedule_unless_asked(options):
    reports = []

    solve(SHOPS["due_dates"], options(iteration_limit=1), on_progress=reports.append)

    assert {progress.HasField("schedule") for progress in reports} == {False}


def test_a_resumed_search_is_no_worse_even_if_stopped_at_once(instance, options):
    checkpoint = solve(instance, SolveOptions(threads=1, iteration_limit=3))

    assert solve(instance, options(), stop=stopped(), start_from=checkpoint).objective <= checkpoint.objective
    assert (
        solve(instance, options(iteration_limit=1), start_from=checkpoint).objective <= checkpoint.objective
    )


@pytest.mark.parametrize(
    "rows",
    [
        [],
        [("gone", "1", "nowhere", 0, 5)],
        [("A", "1", "M", 0, 5), ("B", "1", "M", 0, 2)],
        [("A", "1", "M", -50, -45), ("B", "1", "M", 2**31 - 2, 2**31 - 1)],
    ],
    ids=["empty", "foreign", "overlapping", "out of range"],
)
def test_an_unusable_checkpoint_does_no_harm(rows, options):
    instance = shop(job("A", {"M": 5}), job("B", {"M": 2}))

    assert solve(instance, options(iteration_limit=1), start_from=plan(*rows)).makespan == 7


def assert_repeatable(instance, asked):
    """Two solves at once disturb each other's timing, and one has a time limit that it does not reach."""
    limited = SolveOptions(**ENDLESS)
    limited.MergeFrom(asked)
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(solve, [instance] * 2, [asked, limited])

    assert first.stop_reason == second.stop_reason == schedule_pb2.STOP_REASON_ITERATION_LIMIT
    assert places(first) == places(second)


@pytest.mark.parametrize("threads", [1, 2, 3])
def test_the_same_seed_threads_and_iterations_give_the_same_schedule(instance, options, threads):
    assert_repeatable(instance, options(seed=5, threads=threads, iteration_limit=3))


@pytest.mark.parametrize("threads", [2, 3])
def test_threads_that_share_one_large_plan_repeat_too(threads):
    large = random_instance(1, "weighted", FEATURES - {"pins"}, jobs=60, steps=4, machines=6)

    assert_repeatable(large, SolveOptions(threads=threads, iteration_limit=2))


def test_another_seed_gives_another_schedule(options):
    first, second = (solve(SHOPS["makespan"], options(seed=seed, iteration_limit=1)) for seed in (1, 2))

    assert places(first) != places(second)
