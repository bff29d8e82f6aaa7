"""Any supported file to an instance. The content decides the format, since files get renamed."""

from collections.abc import Sequence
from pathlib import PureWindowsPath

from glowshop.v1.files_pb2 import ImportOptions
from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.scheduler_service_pb2 import ImportInstanceResponse, InputFile
from glowshop_solver.formats.classic import looks_classic, read_classic
from glowshop_solver.formats.findings import Findings, refusal
from glowshop_solver.formats.imported import Imported
from glowshop_solver.formats.limits import MAX_FILE_BYTES
from glowshop_solver.formats.messages import read_json
from glowshop_solver.formats.text import decode

_ZIP_SIGNATURE = b"PK\x03\x04"
_OLD_OFFICE_SIGNATURE = b"\xd0\xcf\x11\xe0"
_CLASSIC_SUFFIXES = (".fjs", ".jsp", ".jss")


def read_instance(data: bytes, filename: str, options: ImportOptions | None = None) -> ImportInstanceResponse:
    """Reads JSON, a classic text format, delimited text or an .xlsx workbook.

    Raises InvalidInputError with every fault found, each at its place in the file. Whether the instance
    can be scheduled is for `validate` to say.
    """
    if len(data) > MAX_FILE_BYTES:
        raise refusal(f"The file is larger than {MAX_FILE_BYTES // 2**20} MiB.")
    # Understands both kinds of slash. A name from the command line may hold bytes that are not text.
    path = PureWindowsPath(filename.encode(errors="replace").decode())
    findings = Findings()
    instance = _read(data, path.suffix.lower(), options or ImportOptions(), findings)
    instance.name = instance.name or path.stem
    return ImportInstanceResponse(instance=instance, notes=findings.notes)


def read_files(files: Sequence[InputFile], options: ImportOptions | None = None) -> Imported:
    """Reads the files that together make one plant."""
    if len(files) != 1:
        raise refusal("Give one file.")
    response = read_instance(files[0].content, files[0].name, options)
    return Imported(response.instance, list(response.notes), [])


def _read(data: bytes, suffix: str, options: ImportOptions, findings: Findings) -> Instance:
    if data.startswith(_OLD_OFFICE_SIGNATURE):
        raise refusal("This is an old .xls workbook, or one with a password. Save it as a plain .xlsx file.")
    if data.startswith(_ZIP_SIGNATURE):
        from glowshop_solver.formats.tables.reader import read_tables
        from glowshop_solver.formats.tables.workbook import read_workbook

        return read_tables(read_workbook(data), options, findings)

    text = decode(data, options.encoding, findings)
    if not (start := text.lstrip()[:1]):
        raise refusal("The file is empty.")
    if start == "{" or suffix == ".json":
        instance = read_json(text, Instance)
    elif suffix in _CLASSIC_SUFFIXES or (suffix not in (".csv", ".tsv") and looks_classic(text)):
        instance = read_classic(text, suffix, findings)
    else:
        from glowshop_solver.formats.tables.layout import split_text
        from glowshop_solver.formats.tables.reader import read_tables

        return read_tables([split_text(text)], options, findings)
    if unused := [
        field.name.replace("_", " ") for field, _ in options.ListFields() if field.name != "encoding"
    ]:
        findings.note(f"Options not used, because they apply to tables only: {', '.join(unused)}.")
    return instance
