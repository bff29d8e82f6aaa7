import pytest

from glowshop.v1 import files_pb2
from tests.formats.helpers import CASES, HEADER, durations, errors, notes, read, warnings


@pytest.mark.parametrize(
    ("name", "machines"),
    [
        ("clean.csv", ["saw", "mill", "drill"]),
        ("excel-semicolons.csv", ["Säge", "Fräse", "Bohrer"]),
        ("chinese-gb18030.csv", ["锯床", "铣床", "钻床"]),
    ],
)
def test_files_as_users_bring_them(name, machines):
    instance = read((CASES / name).read_bytes(), name).instance
    assert [machine.id for machine in instance.machines] == machines
    assert [(job.id, job.due, job.tardiness_cost) for job in instance.jobs] == [
        ("007", 9, 0.7),
        ("012", 5, 0.7),
    ]
    assert [step.id for step in instance.jobs[0].operations] == ["10", "20", "100"]
    assert durations(instance) == [4, 6, 3, 2, 3, 2]
    assert not instance.HasField("time_unit")


@pytest.mark.parametrize(
    "header",
    [
        "Work Order,Step,Work Center,Processing Time,Due Date",
        "ORDER NO.,Op #,Resource,Time (min),Deadline",
        "Order,Operation/Activity,Work center,Machine time,Basic finish date",
        "Prod. Order No.,Operation No.,Machine Center No.,Run Time,Due Date",
        "JobNum,OprSeq,ResourceID,Std Time,ReqDueDate",
        "生产工单号,工序编号,加工设备,标准工时(分钟),计划完工日期",
        "job_id,operation_id,machine_id,duration_min,due_date",
        "工单号,工序,机床,加工时间\uff08分钟\uff09,交期",
        "工单编号 / Work order,工序号 Step,设备(Machine),工时,交货日期",
    ],
)
def test_header_synonyms(header):
    job = read(f"{header}\nA,10,saw,5,30").instance.jobs[0]
    step = job.operations[0]
    assert (job.id, job.due, step.id, step.modes[0].machine, step.modes[0].duration) == (
        "A",
        30,
        "10",
        "saw",
        5,
    )


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\njob;operation;machine;duration\nA;1;m;5\nB;1;m;6",
        "Plan, week 9, draft\n\n\tjob\toperation\tmachine\tduration\n\tA\t1\tm\t5\n\n\tB\t1\tm\t6",
        f"{HEADER}\rA,1,m,5\rB,1,m,6\r",
        f"{HEADER}\n,,,min\nA,1,m,5\nB,1,m,6",
        f"{HEADER}\n工单,工序,设备,工时\nA,1,m,5\nB,1,m,6",
        f"{HEADER}\n---,---,---,---\nA,1,m,5\n{HEADER}\nB,1,m,6\nTotal,2,,11\nPrinted on 1 March",
        f'{HEADER}\n A , 1.0 , "m", 5.00\nB\u200b,1.0,m\xa0,6e0',
    ],
)
def test_layouts(text):
    assert read(text).instance.jobs == read(f"{HEADER}\nA,1,m,5\nB,1,m,6").instance.jobs


def test_unused_columns_are_named_and_ids_beat_descriptions():
    imported = read("job,Operation name,Operation no,machine,duration,Remark,\nA,cut,10,m,5,oil it,x")
    step = imported.instance.jobs[0].operations[0]
    assert (step.id, step.labels["description"]) == ("10", "cut")
    assert (imported.notes, imported.warnings) == (['Columns not used: "Remark", "column G".'], [])


def test_a_due_date_beats_a_planned_finish():
    imported = read(f"{HEADER},计划完工日期,Basic finish date,交货期\nA,1,m,5,7,8,9")
    assert imported.instance.jobs[0].due == 9


def test_steps_that_are_not_all_numbers_keep_the_order_of_the_rows():
    steps = read(f"{HEADER}\nA,20,m,1\nA,wash,m,1\nA,10,m,1").instance.jobs[0].operations
    assert [step.id for step in steps] == ["20", "wash", "10"]


def test_job_cells_may_stand_on_any_one_row_and_zero_is_a_due_date():
    jobs = read(f"{HEADER},due,release\nA,1,m,1,,\nA,2,m,1,0,7\nB,1,m,1,n/a,").instance.jobs
    assert [(job.HasField("due"), job.release) for job in jobs] == [(True, 7), (False, 0)]


def test_blanks_continue_the_row_above_only_where_that_is_the_tables_habit():
    jobs = read(f"{HEADER}\nA,1,m,1\n,,n,2\n,2,m,3\nB,1,m,4").instance.jobs
    assert [[len(step.modes) for step in job.operations] for job in jobs] == [[2, 1], [1]]
    assert errors(f"{HEADER}\nA,1,m,1\nA,2,m,1\n,3,m,1") == ["row 4, column A (job): The job is missing."]


def test_ids_that_exports_protect_from_conversion():
    jobs = read(f'{HEADER}\n="007",1,m,1\n\'012,1,m,1\n=1+1,1,m,1').instance.jobs
    assert [job.id for job in jobs] == ["007", "012", "=1+1"]


def test_columns_that_no_step_needs_may_hold_anything():
    assert durations(read(f"{HEADER},Material,Qty\nA,1,m,5,bar,10 pcs\nA,2,m,6,blank,9").instance) == [5, 6]


def test_without_jobs_each_part_is_one():
    imported = read("Part,Step,Machine,Duration,Due\nP1,1,m,5,9")
    assert [(job.id, job.due) for job in imported.instance.jobs] == [("P1", 9)]
    assert "each product is one job" in notes(imported)


def test_a_list_of_machines_is_not_taken_for_one_in_silence():
    assert '"saw, mill" was read as one machine' in warnings(read(f'{HEADER}\nA,1,"saw, mill",1'))


def test_names_that_look_alike_raise_a_warning():
    assert '"Saw", "saw" look alike' in warnings(read(f"{HEADER}\nA,1,Saw,1\nA,2,saw,1"))


def test_all_errors_come_at_once_in_the_order_of_the_rows():
    rows = "A,1,m,soon,9\nA,2,,5,8\nB,1,m,-1,\nB,1,m,2,#REF!\nC,1,m,2,5,7\nD,1,m,1,\nD,01,m,1,"
    assert errors(f"Title\n{HEADER},due\n{rows}") == [
        'row 3, column D (duration): "soon" is not a number.',
        "row 4, column C (machine): The machine is missing.",
        'row 4, column E (due): "8" contradicts "9" at row 3, column E (due).',
        'row 5, column D (duration): "-1" is negative.',
        "row 6, column E (due): The cell holds the error #REF!.",
        "row 7, column F: The row has more cells than the header. "
        "Put quotes around a cell that holds a separator.",
        'row 9, column B (operation): Steps "1" and "01" have the same number.',
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("job,operation,machine,effort\nA,1,m,5", 'needs a column "duration"'),
        (f"{HEADER},Duration\nA,1,m,5,6", '"Duration" repeats column D'),
        (f"{HEADER}\nA,1,m,5\nA,1,m,6", 'Row 2 gives step "1" another time on "m"'),
        (f'{HEADER},remark\nA,1,m,5,"open\nB,1,m,5,', "row 2: A quoted cell is not closed"),
        (f"{HEADER}\nA,1,m,5\nB", "row 3, column B (operation): The operation is missing"),
        (f"{HEADER}\nA,1,m,5\nWork order 7,,,", "row 3, column B (operation): The operation is missing"),
        (f"{HEADER}\nA,1,m,1e12", "too large"),
        (HEADER, "no rows"),
    ],
)
def test_faults_are_named(text, expected):
    assert expected in errors(text)[0]


def test_step_details():
    header = f"{HEADER},family,lag,pausable,operation due,pinned start,after"
    jobs = read(f"{header}\nA,1,m,5,red,3,yes,20,,\nA,1,n,6,,,,,10,\nB,1,m,1,,,,,,A").instance.jobs
    step = jobs[0].operations[0]
    assert (step.family, step.lag, step.pausable, step.due) == ("red", 3, True, 20)
    assert (step.pinned.machine, step.pinned.start, jobs[1].after) == ("n", 10, ["A"])


def semicolons(*cells):
    return "\n".join([HEADER.replace(",", ";"), *(f"A;{step};m;{cell}" for step, cell in enumerate(cells))])


def minutes(imported):
    unit = imported.instance.time_unit.ToNanoseconds() or 60 * 10**9
    return [duration * unit / (60 * 10**9) for duration in durations(imported.instance)]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["2,5", "1.250"], [2.5, 1250]),
        (["2.5", "1,250"], [2.5, 1250]),
        (["1,250", "0,5"], [1.25, 0.5]),
        (["1 250", "1'250", "1.250,5"], [1250, 1250, 1250.5]),
        (["0.01", "0.125", "7"], [0.01, 0.125, 7]),
        (["0.333333333333333"], [1 / 3]),
        (["1:30", "0:00:30", "1h 15min", "2 小时", "1,5 h"], [90, 0.5, 75, 120, 90]),
    ],
)
def test_durations_are_exact(cells, expected):
    assert minutes(read(semicolons(*cells))) == expected


def test_an_ambiguous_number_names_the_option_that_settles_it():
    assert errors(semicolons("1,250")) == [
        'row 2, column D (duration): "1,250" may mean 1.25 or 1250. Set the decimal mark option.'
    ]
    assert minutes(read(semicolons("1,250"), decimal_mark=files_pb2.DECIMAL_MARK_COMMA)) == [1.25]
    assert minutes(read(semicolons("1,250"), decimal_mark=files_pb2.DECIMAL_MARK_POINT)) == [1250]
    assert minutes(read(f"{HEADER}\nA,1,m,1.250")) == [1.25]


def test_a_finer_unit_keeps_due_dates_and_costs():
    imported = read(f"{HEADER},due,tardiness cost\nA,1,m,2.5,10,4")
    instance, job = imported.instance, imported.instance.jobs[0]
    assert (instance.time_unit.seconds, durations(instance), job.due) == (30, [5], 20)
    assert (job.tardiness_cost, instance.objective.tardiness_cost) == (2, 0.35)
    assert "units of 30 s" in notes(imported)
    assert read(f"{HEADER}\nA,1,m,2.5").instance.objective.makespan_cost == 0.5


def test_rounding_is_never_silent():
    imported = read(f"{HEADER}\nA,1,m,1.23456")
    assert durations(imported.instance) == [75]
    assert "rounded up to whole seconds" in notes(imported)
    assert "row 2, column D" in notes(imported)


def test_units_come_from_the_header_or_the_option():
    by_header = read("job,operation,machine,Duration (h),due,lag [min]\nA,1,m,2,8,30").instance
    assert (durations(by_header), by_header.jobs[0].due, by_header.jobs[0].operations[0].lag) == (
        [120],
        480,
        30,
    )
    by_option = read(f"{HEADER}\nA,1,m,2", duration_unit=files_pb2.DURATION_UNIT_HOURS).instance
    assert (by_option.time_unit.seconds, durations(by_option)) == (3600, [2])
