"""The text formats of the literature: flexible job shop (.fjs), standard job shop, and matrices."""

import re
from collections.abc import Callable
from itertools import islice

from glowshop.v1.instance_pb2 import Instance
from glowshop_solver.errors import InvalidInputError
from glowshop_solver.formats.classic_matrices import (
    Job,
    Lines,
    read_labelled,
    read_matrices,
    read_rows_with_ids,
)
from glowshop_solver.formats.findings import Findings, quote, refusal, too_many_operations
from glowshop_solver.formats.limits import MAX_CLASSIC_NUMBERS, MAX_ROWS
from glowshop_solver.model.limits import MAX_MACHINES, MAX_TIME
from glowshop_solver.stopping import end_if_stopped

_JobReader = Callable[["_Body", str, int], Job]
_WHOLE_NUMBER = re.compile(r"([0-9]{1,12})(?:\.0*)?")
_HEADER = re.compile(r"([0-9]{1,9})\s+([0-9]{1,9})(\s+[0-9]+(?:[.,][0-9]*)?)?")
_ROW_OF_NUMBERS = re.compile(r"[0-9]+( +[0-9]+){3,}")
_NAME = r"(?:[a-z_. ]{0,20}(?:jobs?|machines?)[ \t:=]*|[nm] ?[:=] ?)"
_STARTS = re.compile(rf"{_NAME}?[0-9]", re.IGNORECASE)
_COUNT = re.compile(rf"{_NAME}?([0-9]{{1,9}})(?: +(?:jobs?|machines?))?", re.IGNORECASE)
_LONGEST_PREAMBLE = 20


class _Body:
    """The numbers after the header, read one by one however the lines are wrapped."""

    def __init__(self, lines: Lines, last_line: int) -> None:
        self._words = ((number, word[0]) for number, line in lines for word in re.finditer(r"\S+", line))
        self._line = last_line

    def take(self, owner: str, what: str, lowest: int = 0, highest: int = MAX_TIME) -> int:
        self._line, word = next(self._words, (self._line, ""))
        if not word:
            raise self._refusal(f"The file ends inside {owner}: {what} is missing.")
        match = _WHOLE_NUMBER.fullmatch(word)
        if not match or not lowest <= int(match[1]) <= highest:
            raise self._refusal(
                f"In {owner}, {what} is {quote(word)}; it must be a whole number from {lowest} to {highest}."
            )
        return int(match[1])

    def expect_end(self, job_count: int) -> None:
        self._line, word = next(self._words, (self._line, ""))
        if word:
            raise self._refusal(f"The header announces {job_count} jobs, but {quote(word)} follows the last.")

    def _refusal(self, description: str) -> InvalidInputError:
        return refusal(description, f"line {self._line}")


def looks_classic(text: str) -> bool:
    """Whether a line of two or three numbers stands near the top, as no table's header does."""
    lines = _content_lines(text[:4000])[:_LONGEST_PREAMBLE]
    return any(_HEADER.fullmatch(line) or _ROW_OF_NUMBERS.fullmatch(line) for _, line in lines) and (
        any(_HEADER.fullmatch(line) for _, line in lines) or not _is_table(text)
    )


def _is_table(text: str) -> bool:
    """Whether the first line is a header whose cells are parted by tabs, as the numbers below it are."""
    first = text[:4000].lstrip().partition("\n")[0]
    return "\t" in first and any(map(str.isalpha, first)) and not first.startswith("#")


def read_classic(text: str, suffix: str, findings: Findings, most_operations: int) -> Instance:
    """Reads any of the formats; they are told apart by which one the numbers fit."""
    words = re.finditer(r"\S+", text)
    if max(map(text.count, "\r\n")) > MAX_ROWS or next(islice(words, MAX_CLASSIC_NUMBERS, None), None):
        raise refusal(f"The file holds more than {MAX_ROWS:,} lines or {MAX_CLASSIC_NUMBERS:,} numbers.")
    lines = _content_lines(text)
    shop = read_labelled(lines, findings)
    if not shop and not _has_header(lines):
        shop = read_rows_with_ids([line for line in lines if line[1][0].isdigit()], findings)
    jobs, machine_count = shop or _read_after_header(lines, suffix, findings)
    if sum(map(len, jobs)) > most_operations:
        raise too_many_operations(most_operations)
    return _instance(jobs, machine_count, findings)


def _has_header(lines: Lines) -> bool:
    first = next((line for _, line in lines if not any(map(str.isalpha, line))), "")
    return bool(_HEADER.fullmatch(first))


def _read_after_header(lines: Lines, suffix: str, findings: Findings) -> tuple[list[Job], int]:
    position, header = _find_header(lines)
    job_count, machine_count = int(header[1]), int(header[2])
    header_line, rows = lines[position][0], lines[position + 1 :]
    if job_count < 1 or not 1 <= machine_count <= MAX_MACHINES:
        raise refusal(
            f"The header must announce at least one job and from 1 to {MAX_MACHINES:,} machines.",
            f"line {header_line}",
        )

    if suffix != ".fjs" and (shop := read_matrices(rows, job_count, machine_count, findings)):
        return shop
    refusals, readings = [], []
    for read_job in _readings(suffix, header, rows):
        body = _Body(rows, header_line)
        try:
            jobs = [read_job(body, f"job {job + 1}", machine_count) for job in range(job_count)]
            body.expect_end(job_count)
        except InvalidInputError as error:
            refusals.append(error)
        else:
            readings.append((read_job, jobs))
            if suffix == ".fjs":
                break
    if not readings:
        shop = read_rows_with_ids(rows, findings) if len(rows) == job_count and suffix != ".fjs" else None
        if not shop or shop[1] != machine_count:
            raise refusals[0]
        return shop
    read_job, jobs = readings[0]
    if read_job is _standard_job:
        findings.note("The file was read as a standard job shop, with one machine for each operation.")
        _doubt_pairs(jobs, rows, findings)
    if len(readings) > 1 and read_job is _flexible_job:
        findings.warn(
            "file", "The numbers also fit a standard job shop. End the name in .fjs or .jsp to say which."
        )
    return jobs, machine_count


def _doubt_pairs(jobs: list[Job], rows: Lines, findings: Findings) -> None:
    """Other layouts may have as many numbers, but then their jobs hardly visit each machine once."""
    revisits = (
        number for number, job in enumerate(jobs, 1) if len({modes[0][0] for modes in job}) < len(job)
    )
    if number := next(revisits, 0):
        findings.warn(
            f"line {rows[0][0]}",
            f"Read as pairs of machine and duration, job {number} visits a machine twice. Check the layout.",
        )


def _readings(suffix: str, header: re.Match[str], rows: Lines) -> list[_JobReader]:
    """The formats to try, the likelier first."""
    has_rows_of_pairs = all(len(line.split()) == 2 * int(header[2]) for _, line in rows)
    if suffix in (".jsp", ".jss"):
        return [_standard_job]
    # A damaged .fjs file must not pass as a job shop just because its count of numbers fits.
    if header[3] or (suffix == ".fjs" and not has_rows_of_pairs):
        return [_flexible_job]
    if suffix != ".fjs" and has_rows_of_pairs:
        return [_standard_job, _flexible_job]
    return [_flexible_job, _standard_job]


def _content_lines(text: str) -> Lines:
    lines = (
        (number, line.partition("#")[0].strip()) for number, line in enumerate(re.split("\r\n?|\n", text), 1)
    )
    # Rules of plus signs frame the instances of the OR-Library, and dashes underline headers.
    return _with_joined_counts([(number, line) for number, line in lines if line.strip("+-= \t")])


def _with_joined_counts(lines: Lines) -> Lines:
    """The numbers of jobs and of machines may stand on lines of their own, bare or with their names."""
    numbered = [place for place, (_, line) in enumerate(lines[:_LONGEST_PREAMBLE]) if _STARTS.match(line)]
    counts = [_COUNT.fullmatch(lines[place][1]) for place in numbered[:2]]
    if len(counts) < 2 or not counts[0] or not counts[1]:
        return lines
    first, second = numbered[:2]
    named = " ".join(line for _, line in lines[max(first - 1, 0) : first + 1]).lower()
    sizes = [counts[0][1], counts[1][1]][:: -1 if "machine" in named and "job" not in named else 1]
    titles = [line for line in lines[:first] if not line[1].lower().startswith("machine")]
    return [*titles, (lines[first][0], " ".join(sizes)), *lines[second + 1 :]]


def _find_header(lines: Lines) -> tuple[int, re.Match[str]]:
    for position, (_, line) in enumerate(lines[:_LONGEST_PREAMBLE]):
        if header := _HEADER.fullmatch(line):
            return position, header
        if not any(map(str.isalpha, line)):
            break
    raise refusal('The file must begin with the numbers of jobs and of machines, as in "10 6".', "line 1")


def _flexible_job(body: _Body, job: str, machine_count: int) -> Job:
    operations = []
    for step in range(1, body.take(job, "the number of operations", lowest=1) + 1):
        mode_count = body.take(job, f"the number of machines for operation {step}", lowest=1)
        operations.append([_mode(body, job, step, machine_count) for _ in range(mode_count)])
    return operations


def _standard_job(body: _Body, job: str, machine_count: int) -> Job:
    return [[_mode(body, job, step, machine_count)] for step in range(1, machine_count + 1)]


def _mode(body: _Body, job: str, step: int, machine_count: int) -> tuple[int, int]:
    end_if_stopped()
    machine = body.take(job, f"a machine of operation {step}", highest=machine_count)
    return machine, body.take(job, f"the duration of operation {step} on machine {machine}")


def _instance(jobs: list[Job], machine_count: int, findings: Findings) -> Instance:
    used = {machine for job in jobs for modes in job for machine, _ in modes}
    zero_based = 0 in used
    if zero_based and machine_count in used:
        raise refusal(
            f"The header announces {machine_count} machines, but the jobs use both 0 and {machine_count}."
        )
    if zero_based:
        findings.note("The file counts machines from 0, so its machine 0 is named M1.")
    instance = Instance()
    for number in range(1, machine_count + 1):
        instance.machines.add(id=f"M{number}")
    for job_number, operations in enumerate(jobs, 1):
        job = instance.jobs.add(id=f"J{job_number}")
        for step, modes in enumerate(operations, 1):
            operation = job.operations.add(id=f"O{step}")
            for machine, duration in modes:
                operation.modes.add(machine=f"M{machine + zero_based}", duration=duration)
    return instance
