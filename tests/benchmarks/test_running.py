import json
from importlib.metadata import version
from pathlib import Path

import pytest
from click.testing import CliRunner

from benchmarks.__main__ import main
from benchmarks.bench import Bench
from benchmarks.cases import BenchmarkError, case_at, cases_in, spread
from benchmarks.records import collect_records, verify_records
from benchmarks.suite import run_suite
from benchmarks.tables import Table, publish
from benchmarks.trials import Limits, Outcome, Trial
from tests.support.instances import plan

# One machine and two jobs: every order takes 7.
TINY = "2 1\n1 1 1 3\n1 1 1 4\n"
LIMITS = Limits(0.1, 1, 0)


@pytest.fixture
def data(tmp_path):
    folder = tmp_path / "data" / "fjsp"
    (folder / "kacem").mkdir(parents=True)
    for number in (1, 2, 3, 10):
        (folder / "kacem" / f"k{number}.fjs").write_text(TINY)
    rows = "kacem/k1.fjs,,7\nkacem/k2.fjs,,5\nkacem/k3.fjs,,14\nkacem/k10.fjs,7,7\n"
    (folder / "best_known.csv").write_text("file,lower_bound,best_known\n" + rows)
    return folder.parent


def run(data, *arguments):
    results = data.parent / "results"
    return CliRunner().invoke(
        main, ["run", str(data), "--results", str(results), "--time-limit=0.1", *arguments]
    )


def journal(data):
    return [json.loads(line) for line in (data.parent / "results/results.jsonl").read_text().splitlines()]


def test_references_come_from_a_parent_folder_and_numbers_sort_by_value(data):
    cases = cases_in(data / "fjsp/kacem")
    assert [case.name for case in cases] == [f"fjsp/kacem/k{number}" for number in (1, 2, 3, 10)]
    assert [case.gap(7) for case in cases] == pytest.approx([0, 40, -50, 0])


def test_a_sample_is_even_and_holds_both_ends():
    assert spread(range(1, 61), 6) == [1, 13, 25, 36, 48, 60]
    assert spread([1, 2], 3) == [1, 2]


def test_a_run_reports_gaps(data):
    (data / "unlisted.fjs").write_text(TINY)
    assert "Mean gap -2.50% over 4 instances" in run(data).stdout


def test_a_run_can_be_made_in_parts(data):
    assert "0 of 4 trials to run" in run(data, "--no-solve").stderr
    part = run(data, "--match=k[23]", "--seeds=2", "--markdown").stdout
    assert "| fjsp/kacem/k3 | 14 | 7 | -50.00% |" in part and "over 2 instances. Means of 2 seeds" in part
    assert "2 of 4 trials to run" in run(data).stderr


def test_only_records_are_kept_and_a_false_one_is_refused(data, tmp_path):
    run(data)
    collect_records(Bench(tmp_path / "results"), data, tmp_path / "records")
    assert verify_records(data, tmp_path / "records").rows == [["fjsp/kacem/k3", "14", "7", "-50.00%"]]

    (path,) = (tmp_path / "records").rglob("*.json")
    record = json.loads(path.read_text())
    for change, complaint in (({"objective": 6}, "costs 7, not 6"), ({"starts": [0, 1]}, "infeasible")):
        path.write_text(json.dumps(record | change))
        with pytest.raises(BenchmarkError, match=complaint):
            verify_records(data, tmp_path / "records")


def test_a_run_resumes_unless_told_to_start_again(data):
    run(data)
    assert "0 of 4 trials to run" in run(data).stderr
    assert "4 of 4 trials to run" in run(data, "--again").stderr
    assert "4 of 4 trials to run" in run(data, "--seed=1").stderr


def test_an_external_checker_can_refuse_a_schedule(data, tmp_path):
    checker = tmp_path / "checker.py"
    checker.write_text("import json, sys; sys.exit(f'makespan {json.load(open(sys.argv[2]))[\"makespan\"]}')")
    result = run(data, "--checker", str(checker))
    assert result.exit_code == 1
    assert "refuses the schedule: makespan 7" in result.stderr
    assert journal(data) == []


def test_an_infeasible_schedule_is_never_recorded(data):
    overlapping = plan(("J1", "O1", "M1", 0, 3), ("J2", "O1", "M1", 0, 4))
    trial = Trial(case_at(data / "fjsp/kacem/k1.fjs"), "cheat", LIMITS, lambda _: Outcome(overlapping, {}))
    with pytest.raises(BenchmarkError, match=r"infeasible.*M1"):
        Bench(data.parent / "results").measure([trial])
    assert journal(data) == []


def test_a_bad_file_is_named(data):
    (data / "broken.json").write_text("{")
    result = run(data)
    assert result.exit_code == 1
    assert "broken.json" in result.stderr


def test_a_target_is_judged_only_on_the_whole_set(data, tmp_path):
    def row(quick):
        tables = run_suite(Bench(tmp_path / "results"), data, LIMITS, ["kacem"], quick)
        return next(table for table in tables if table.name == "suite").rows[0]

    assert row(quick=True) == ["kacem", "3 of 4", "3", "1", "-16.67%", "each ≤ 0%", "partial"]
    assert row(quick=False) == ["kacem", "4", "3", "1", "-2.50%", "each ≤ 0%", "missed"]


def test_publishing_replaces_only_its_own_table(tmp_path):
    page = tmp_path / "benchmarks.md"
    page.write_text((Path(__file__).parents[2] / "docs/benchmarks.md").read_text())
    publish([Table("peer", ["A"], [["old"]], "Caption.")], page)
    before = page.read_text()
    publish([Table("peer", ["A"], [["new"]], "Caption.")], page)
    assert page.read_text() == before.replace("| old |", "| new |") != before
    with pytest.raises(BenchmarkError, match="no place"):
        publish([Table("unknown", ["A"], [], "")], page)


def test_the_page_gets_no_targets_and_every_instance_goes_to_a_csv(data, tmp_path):
    page = tmp_path / "benchmarks.md"
    page.write_text((Path(__file__).parents[2] / "docs/benchmarks.md").read_text())
    publish(run_suite(Bench(tmp_path / "results"), data, LIMITS, ["kacem"], quick=False), page)

    text = page.read_text()
    assert "| kacem | 4 | 3 | 1 | -2.50% |\n" in text and "| Target |" not in text
    assert f"seed 0. Release {version('glowshop').rpartition('.')[0]}.\n<!-- /suite -->" in text
    assert "(benchmarks/instances.csv): Mean gap -2.50%" in text and "fjsp/kacem/k2" not in text
    assert "\nfjsp/kacem/k2,5,7,40.00," in (tmp_path / "benchmarks/instances.csv").read_text()
