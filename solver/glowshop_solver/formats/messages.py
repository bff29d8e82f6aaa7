"""The API's messages in the proto3 JSON mapping."""

import functools
import json
from typing import Any, TypeVar

from google.protobuf import json_format, message_factory
from google.protobuf.descriptor import FieldDescriptor
from google.protobuf.message import Message

from glowshop_solver.formats.findings import Findings, quote, refusal, suggestion
from glowshop_solver.formats.limits import MAX_JSON_VALUES
from glowshop_solver.stopping import end_if_stopped

Parsed = TypeVar("Parsed", bound=Message)

_PLAIN_TYPES = {
    FieldDescriptor.TYPE_STRING: str,
    FieldDescriptor.TYPE_INT32: int,
    FieldDescriptor.TYPE_BOOL: bool,
}


def read_json(text: str, kind: type[Parsed]) -> Parsed:
    """Reads a message, refusing every field that the API does not know."""
    if sum(map(text.count, ",[{")) > MAX_JSON_VALUES:
        raise refusal(f"The JSON holds more than {MAX_JSON_VALUES:,} values.")
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise refusal(f"This is not valid JSON: {error.msg}.", place) from None
    except _RepeatedFieldError as error:
        raise refusal(f"The field {quote(error)} stands twice in one object.") from None
    except (RecursionError, ValueError):
        raise refusal("The JSON is nested too deeply or holds an endless number.") from None
    message = kind()
    if not _parses(document, message):
        # Parsing stops at the first fault. A slower pass finds them all.
        findings = Findings()
        _report_faults(document, kind, "", findings)
        findings.raise_errors()
        raise refusal(f"The JSON is no valid {kind.__name__}.")
    return message


class _RepeatedFieldError(Exception):
    pass


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    end_if_stopped()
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
        _fill(message, document)
    except (json_format.ParseError, KeyError, TypeError, ValueError, OverflowError, SystemError):
        return False
    return True


def _fill(message: Message, document: Any) -> None:
    """Sets plain values itself, several times faster than the library, which gets all the others."""
    if type(document) is not dict:
        raise TypeError
    shapes = _shapes(message.DESCRIPTOR)
    for name, value in document.items():
        field, shape = shapes[name]
        if type(value) is not shape:
            if shape is dict and value is not None:  # The library would take "" or [] for an object.
                raise TypeError
            json_format.ParseDict({name: value}, message)
        elif shape is list:
            add = getattr(message, field).add
            for item in value:
                end_if_stopped()
                _fill(add(), item)
        elif shape is dict:
            getattr(message, field).SetInParent()
            _fill(getattr(message, field), value)
        else:
            setattr(message, field, value)


@functools.cache
def _shapes(descriptor: Any) -> dict[str, tuple[str, Any]]:
    """By both of a field's names: its own name, and the JSON type that `_fill` sets without the library."""

    def shape(field: Any) -> type | None:
        if _holds_own_message(field):
            return list if field.is_repeated else dict
        return None if field.is_repeated else _PLAIN_TYPES.get(field.type)

    fields = descriptor.fields
    return {name: (field.name, shape(field)) for field in fields for name in (field.name, field.json_name)}


def _holds_own_message(field: Any) -> bool:
    """False for timestamps and durations too, which are text in JSON."""
    return bool(field.message_type) and field.message_type.file.package == field.file.package


def _report_faults(
    document: Any, kind: type[Message], path: str, findings: Findings, owner: str = ""
) -> None:
    end_if_stopped()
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
        elif _holds_own_message(field):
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
            field.TYPE_BYTES: "Base64 text",
            field.TYPE_UINT32: "a whole number from 0 to 4294967295",
            field.TYPE_INT64: "a whole number that fits 64 bits",
        }.get(field.type, "a whole number that fits 32 bits")
    return f"a list in which each item is {single}" if field.is_repeated else single


def _shown(value: Any) -> str:
    if isinstance(value, dict):
        return "an object"
    return quote(value) if isinstance(value, str) else quote(json.dumps(value))[1:-1]
