"""Instances and schedules in the proto3 JSON mapping."""

import json
import re
from typing import Any

from google.protobuf import json_format, message_factory
from google.protobuf.message import Message

from glowshop.v1.instance_pb2 import Instance
from glowshop_solver.formats.findings import Findings, quote, refusal, suggestion
from glowshop_solver.formats.limits import MAX_JSON_VALUES

_LINE_WIDTH = 110
_MISTAKEN_FOR_OBJECT = re.compile(r'(?:"(?:objective|pinned|replan|previous)"\s*:|[\[,])\s*(?:""|\[\s*])')


def read_json(text: str, findings: Findings) -> Instance:
    """Reads an instance, refusing every field that the API does not know."""
    if sum(map(text.count, ",[{")) > MAX_JSON_VALUES:
        raise refusal(f"The file holds more than {MAX_JSON_VALUES:,} values.")
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise refusal(f"This is not valid JSON: {error.msg}.", place) from None
    except _RepeatedFieldError as error:
        raise refusal(f"The field {quote(error)} stands twice in one object.") from None
    except (RecursionError, ValueError):
        raise refusal("The JSON is nested too deeply or holds an endless number.") from None
    instance = Instance()
    is_parsed = _parses(document, instance)
    # The library stops at the first fault, and takes "" or [] for an object. A slower pass finds them all.
    if not is_parsed or _MISTAKEN_FOR_OBJECT.search(text):
        _report_faults(document, Instance, "", findings)
        findings.raise_errors()
    if not is_parsed:
        raise refusal("The JSON does not describe an instance.")
    return instance


def to_json(message: Message, *, with_zeros: bool = False) -> bytes:
    """Readable JSON, with each small object on one line."""
    document = json_format.MessageToDict(message, always_print_fields_with_no_presence=with_zeros)
    return (_layout(document, indent="") + "\n").encode()


class _RepeatedFieldError(Exception):
    pass


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    # "timeZone" and "time_zone" are one field.
    if len(fields) < len(pairs) or "_" in "".join(fields):
        seen = set()
        for name, _ in pairs:
            if (folded := name.replace("_", "").lower()) in seen:
                raise _RepeatedFieldError(name)
            seen.add(folded)
    return fields


def _parses(document: Any, message: Message) -> bool:
    try:
        json_format.ParseDict(document, message)
    except (json_format.ParseError, TypeError, ValueError, OverflowError, SystemError):
        return False
    return isinstance(document, dict)


def _report_faults(
    document: Any, kind: type[Message], path: str, findings: Findings, owner: str = ""
) -> None:
    if not isinstance(document, dict):
        findings.error(path or "file", f"{owner}Expected an object in braces, not {_shown(document)}.")
        return
    descriptor: Any = kind.DESCRIPTOR
    if isinstance(document.get("id"), str):
        owner += f"{descriptor.name} {quote(document['id'])}: "
    fields = {name: field for field in descriptor.fields for name in (field.name, field.json_name)}
    for name, value in document.items():
        place = f"{path}.{quote(name)[1:-1]}".removeprefix(".")
        field = fields.get(name)
        if field is None:
            known = [field.json_name for field in descriptor.fields]
            hint = suggestion(name, known) or f" The fields are {', '.join(known)}."
            findings.error(place, f"{owner}Unknown field {quote(name)}.{hint}")
        elif value is None:
            continue
        elif field.is_repeated and not isinstance(value, list):
            findings.error(place, f"{owner}{name} must be a list in brackets, not {_shown(value)}.")
        elif field.message_type and field.message_type.file.package == descriptor.file.package:
            child = message_factory.GetMessageClass(field.message_type)
            for index, item in enumerate(value if field.is_repeated else [value]):
                _report_faults(
                    item, child, f"{place}[{index}]" if field.is_repeated else place, findings, owner
                )
        elif not _parses({name: value}, kind()):
            findings.error(place, f"{owner}{name} must be {_expected(field)}, not {_shown(value)}.")


def _expected(field: Any) -> str:
    if field.enum_type:
        single = "one of " + ", ".join(value.name for value in field.enum_type.values[1:])
    elif field.message_type:
        is_instant = field.message_type.name == "Timestamp"
        single = 'an instant such as "2027-03-01T05:00:00Z"' if is_instant else 'seconds such as "60s"'
    else:
        single = {
            field.TYPE_STRING: "text in quotes",
            field.TYPE_BOOL: "true or false",
            field.TYPE_DOUBLE: "a finite number",
        }.get(field.type, "a whole number that fits 32 bits")
    return f"a list in which each item is {single}" if field.is_repeated else single


def _shown(value: Any) -> str:
    if isinstance(value, dict):
        return "an object"
    return quote(value) if isinstance(value, str) else quote(json.dumps(value))[1:-1]


def _layout(value: Any, indent: str) -> str:
    flat = json.dumps(value, ensure_ascii=False)
    if len(indent) + len(flat) <= _LINE_WIDTH or not isinstance(value, dict | list):
        return flat
    inner = indent + "  "
    if isinstance(value, list):
        return "[\n" + ",\n".join(inner + _layout(item, inner) for item in value) + f"\n{indent}]"
    if not any(isinstance(item, dict | list) for item in value.values()):
        return flat
    fields = (f'{inner}"{name}": {_layout(item, inner)}' for name, item in value.items())
    return "{\n" + ",\n".join(fields) + f"\n{indent}}}"
