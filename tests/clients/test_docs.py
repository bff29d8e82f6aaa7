"""The integration guide, which plays a planner's week, runs as written."""

import re
from itertools import pairwise
from pathlib import Path

from tests.support.instances import places

PAGE = Path(__file__).parents[2] / "docs/integration.md"


def test_a_week_through_the_api(server, monkeypatch, tmp_path, capsys):
    monkeypatch.setenv("GLOWSHOP_SERVER", server.address)
    monkeypatch.chdir(tmp_path)
    guide = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)), guide)

    with guide["client"] as client:
        listed = reversed(list(client.list_runs(plant=guide["plant"])))
        runs = [client.get_run(run.run_id, include_instance=True) for run in listed]
        assert not any(client.check_schedule(run.instance, run.schedule).violations for run in runs)
    _, tuesday, _, promised, dragged, helped = runs
    assert [run.released for run in runs] == [False] * 5 + [True]

    for earlier, run in pairwise(runs):
        assert run.parent_run_id == earlier.run_id
        before, now = places(earlier.schedule), run.instance.replan.now
        # Work that was reported running goes on until it is reported finished.
        actuals = run.instance.replan.actuals
        running = {(one.job, one.operation) for one in actuals if not (one.HasField("end") or one.assumed)}
        # What was planned behind it is then not done either, and the plan says so.
        held_up = {
            (move.job, move.operation) for move in run.schedule.replan.moves if move.reason and running
        }
        held_up -= {(one.job, one.operation) for one in earlier.instance.replan.actuals}
        for key, place in places(run.schedule).items():
            if key in running:
                assert place[:2] == before[key][:2], "running work keeps its machine and its start"
            elif key in before and before[key][2] <= now and key not in held_up:
                assert place == before[key], "finished work never moves"
            elif key not in before or before[key][1] >= now:
                assert place[1] >= now, "nothing new starts in the past"

    assert tuesday.instance.replan.actuals and len(tuesday.instance.jobs) < len(runs[0].instance.jobs)
    assert promised.schedule.jobs[-1].completion == guide["answer"].completion
    pin = guide["drag"].pin
    assert places(helped.schedule)[pin.job, pin.operation][:2] == (pin.machine, pin.start)
    assert helped.schedule.objective < dragged.schedule.objective
    printed = capsys.readouterr().out
    assert "The floor works to: With a Saturday" in printed and "scrapped-last-year" in printed
