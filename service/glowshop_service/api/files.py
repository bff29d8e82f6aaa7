"""The RPCs that read plants from files and write them as workbooks."""

import glowshop_solver
from glowshop.v1 import scheduler_service_pb2 as api
from glowshop.v1.files_pb2 import ExportInstanceRequest, ExportInstanceResponse
from glowshop_service.api.calls import Call
from glowshop_service.limits import Limits
from glowshop_service.refusal import invalid
from glowshop_service.workers import Workers
from glowshop_solver import InvalidInputError, formats
from glowshop_solver.formats.reading import FileReader

_XLSX_MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class Files:
    """Each public method handles the RPC of its name."""

    def __init__(self, limits: Limits, workers: Workers) -> None:
        self._limits = limits
        self._workers = workers

    async def import_instance(
        self, request: api.ImportInstanceRequest, _: Call
    ) -> api.ImportInstanceResponse:
        return await self._workers.run(self._import, request)

    async def export_instance(self, request: ExportInstanceRequest, _: Call) -> ExportInstanceResponse:
        self._limits.check_instance(request.instance)
        return await self._workers.run(_export, request)

    async def list_examples(self, request: api.ListExamplesRequest, _: Call) -> api.ListExamplesResponse:
        return api.ListExamplesResponse(names=formats.example_names())

    def _import(self, request: api.ImportInstanceRequest) -> api.ImportInstanceResponse:
        files, reader = _files(request), FileReader(request.options, self._limits.operations)
        try:
            imported = reader.read(files)
            self._limits.check_instance(imported.instance)
        except InvalidInputError as error:
            if not request.preview:
                raise
            return api.ImportInstanceResponse(violations=error.violations, preview=reader.preview())
        return api.ImportInstanceResponse(
            instance=imported.instance,
            notes=imported.notes,
            warnings=imported.warnings,
            violations=imported.locate(glowshop_solver.validate(imported.instance)),
            preview=reader.preview() if request.preview else None,
        )


def _export(request: ExportInstanceRequest) -> ExportInstanceResponse:
    from glowshop_solver.formats.plant_workbook.writer import write_workbook  # It would slow start-up.

    if not request.HasField("instance"):
        return ExportInstanceResponse(content=formats.write_template(".xlsx"), media_type=_XLSX_MEDIA_TYPE)
    content, warnings = write_workbook(request.instance)
    return ExportInstanceResponse(content=content, media_type=_XLSX_MEDIA_TYPE, warnings=warnings)


def _files(request: api.ImportInstanceRequest) -> list[api.InputFile]:
    if request.HasField("file"):
        return [request.file, *request.more_files]
    if request.example in formats.example_names():
        example = api.InputFile(name=request.example, content=formats.read_example(request.example))
        return [example, *request.more_files]
    raise invalid("example", "Send a file, or one of the names that ListExamples gives.")
