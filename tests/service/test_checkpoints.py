from glowshop.v1.run_pb2 import Run
from glowshop.v1.schedule_pb2 import Schedule
from glowshop.v1.search_pb2 import Progress
from glowshop_service.runs.checkpoints import Checkpoints


def improvement(objective, second=0):
    return Progress(objective=objective, elapsed={"seconds": second}, schedule={"objective": objective})


def test_an_objective_shows_only_with_its_schedule():
    checkpoints = Checkpoints(Run())
    checkpoints.note(improvement(9))
    checkpoints.note(Progress(objective=8, iteration=4))
    run, schedule = checkpoints.pending()
    assert (run.progress.objective, run.progress.iteration, schedule.objective) == (9, 4, 9)


def test_a_schedule_found_during_a_save_stays_pending():
    checkpoints = Checkpoints(Run())
    checkpoints.note(improvement(9))
    _, being_saved = checkpoints.pending()
    checkpoints.note(improvement(8))
    checkpoints.saved(being_saved)
    _, next_saved = checkpoints.pending()
    assert next_saved.objective == 8
    checkpoints.saved(next_saved)
    assert checkpoints.pending()[1] is None


def test_a_replan_counts_its_move_cost():
    checkpoints = Checkpoints(Run())
    checkpoints.note(Progress(schedule={"objective": 5, "replan": {"move_cost": 4}}))
    checkpoints.note(Progress(schedule={"objective": 6, "replan": {"move_cost": 1}}))
    assert [point.objective for point in checkpoints.pending()[0].history] == [9, 7]


def test_effort_adds_up_over_attempts():
    checkpoints = Checkpoints(Run(progress={"elapsed": {"seconds": 3}, "iteration": 10, "evaluations": 100}))
    effort = {"elapsed": {"seconds": 2}, "iterations": 1, "evaluations": 7}
    checkpoints.conclude(Schedule(effort=effort), finished=True)
    total = checkpoints.pending()[1].effort
    assert (total.elapsed.seconds, total.iterations, total.evaluations) == (5, 11, 107)


def test_the_history_is_thinned_and_keeps_its_ends():
    checkpoints = Checkpoints(Run())
    for second in range(500):
        checkpoints.note(improvement(1000 - second, second))
    history = checkpoints.pending()[0].history
    assert (len(history), history[0].objective, history[-1].objective) == (100, 1000, 501)
