"""The API's messages as readable JSON, with each small object on one line."""

import json
from typing import Any

from google.protobuf import json_format
from google.protobuf.message import Message

from glowshop_solver.stopping import end_if_stopped

_LINE_WIDTH = 110
_one_line = json.JSONEncoder(ensure_ascii=False).encode


def to_json(message: Message, *, with_zeros: bool = False) -> bytes:
    document = json_format.MessageToDict(message, always_print_fields_with_no_presence=with_zeros)
    # A map comes out in another order in each process.
    for job in document.get("jobs", ()):
        for owner in (job, *job.get("operations", ())):
            if "labels" in owner:
                owner["labels"] = dict(sorted(owner["labels"].items()))
    for family in document.get("families", ()):
        if "attributes" in family:
            family["attributes"] = dict(sorted(family["attributes"].items()))
    return (_layout(document, indent="") + "\n").encode()


def _layout(value: Any, indent: str) -> str:
    end_if_stopped()
    is_nested = isinstance(value, list) or (
        isinstance(value, dict) and not {dict, list}.isdisjoint(map(type, value.values()))
    )
    if not is_nested:
        return _one_line(value)
    if len(value) < _LINE_WIDTH and len(indent) + len(flat := _one_line(value)) <= _LINE_WIDTH:
        return flat
    inner = indent + "  "
    if isinstance(value, list):
        return "[\n" + ",\n".join(inner + _layout(item, inner) for item in value) + f"\n{indent}]"
    fields = (f"{inner}{_one_line(name)}: {_layout(item, inner)}" for name, item in value.items())
    return "{\n" + ",\n".join(fields) + f"\n{indent}}}"
