import pytest

from tests.formats.helpers import CASES, errors, example, notes, read


def modes(instance):
    return [
        [[(m.machine, m.duration) for m in step.modes] for step in job.operations] for job in instance.jobs
    ]


@pytest.mark.parametrize("name", ["zero-based.fjs", "wrapped.fjs"])
def test_numbering_and_wrapping_do_not_change_the_instance(name):
    instance = read((CASES / name).read_bytes(), name).instance
    assert modes(instance) == [[[("M1", 4), ("M2", 5)]], [[("M1", 4)]]]
    assert [(job.id, job.operations[0].id) for job in instance.jobs] == [("J1", "O1"), ("J2", "O1")]


def test_a_truncated_file_names_the_job_and_what_is_missing():
    assert errors((CASES / "truncated.fjs").read_bytes(), "truncated.fjs") == [
        "line 3: The file ends inside job 2: the duration of operation 1 on machine 1 is missing."
    ]


@pytest.mark.parametrize(
    ("filename", "text"),
    [
        ("ft.txt", "2 3\n0 5 1 6 2 7\n2 1 0 2 1 3\n"),
        ("ft", "#+++\n# instance ft\n2 3\n0 5 1 6 2 7\n2 1 0 2 1 3\n"),
        ("ft.txt", " +++++\n instance ft\n +++++\n A 2x3 shop\n 2 3\n 0 5 1 6 2 7\n 2 1 0 2 1 3\n +++++\n"),
        ("ft.fjs", "2 3\n1 5 2 6 3 7\n3 1 1 2 2 3\n"),
        ("ft.jsp", "2 3\n0 5 1 6\n2 7 2 1 0 2 1 3"),
        ("ft.txt", "2 3\n0 5 1 6\n2 7\n2 1 0 2\n1 3"),
    ],
)
def test_standard_job_shop(filename, text):
    assert modes(read(text, filename).instance) == [
        [[("M1", 5)], [("M2", 6)], [("M3", 7)]],
        [[("M3", 1)], [("M1", 2)], [("M2", 3)]],
    ]


def test_numbers_that_fit_both_formats_follow_the_suffix():
    text = "1 2\n1 1 2 7\n"
    assert modes(read(text, "a.fjs").instance) == [[[("M2", 7)]]]
    assert modes(read(text, "a.jsp").instance) == [[[("M1", 1)], [("M2", 7)]]]
    assert "standard job shop" in notes(read(text, "a.txt"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 2 1\n1 1 3 4", 'job 1, a machine of operation 1 is "3"'),
        ("1 2 1\n1 1 1 -4", 'the duration of operation 1 on machine 1 is "-4"'),
        ("1 2 1\n1 1 1 4.5", '"4.5"; it must be a whole number'),
        ("1 2 1\n1 1 1 4\n1 1 1 4", "line 3: The header announces 1 jobs"),
        ("1 2 1\n1 2 0 4 2 4", "both 0 and 2"),
        ("999999999 2\n1 1 1 4", "The file ends inside job 2"),
        ("1 999999999\n1 1 1 4", "from 1 to 10,000 machines"),
        ("7\n1 1 1 4", "must begin with the numbers of jobs and of machines"),
    ],
)
def test_faults_are_named(text, expected):
    assert expected in errors(text, "a.fjs")[0]


def test_the_example_takes_its_name_from_the_file():
    assert example("classic.fjs").name == "classic"
