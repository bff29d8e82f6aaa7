"""A name for a revision that tells it from its neighbours in a list."""

from glowshop.v1.changes_pb2 import Change
from glowshop.v1.planning_pb2 import ReviseRunRequest
from glowshop_solver.planning.quantities import MADE_FOR_LABEL
from glowshop_solver.planning.wording import some

_LONGEST = 120


def revision_name(request: ReviseRunRequest) -> str:
    """Such as "New export and mill-2 down"."""
    parts = ["New export"] * request.HasField("export") + [_summary(change) for change in request.changes]
    name = some(list(dict.fromkeys(filter(None, parts)))) or "Replanned"
    name = "".join(each if each.isprintable() else " " for each in name)
    return name if len(name) <= _LONGEST else name[: _LONGEST - 1] + "…"


def _summary(change: Change) -> str:
    if MADE_FOR_LABEL in change.add_job.labels:
        return ""
    owner = change.downtime.machine or change.downtime.resource
    return {
        "report": "Progress",
        "add_job": f"{change.add_job.id} added",
        "replace_job": f"{change.replace_job.id} changed",
        "edit_job": f"{change.edit_job.job} changed",
        "cancel_job": f"{change.cancel_job} cancelled",
        "downtime": f"{owner} {'down' if change.downtime.HasField('add') else 'back'}",
        "rework": f"Rework of {change.rework.job}",
        "overtime": "Overtime",
        "capacity": f"{change.capacity.amount:+} {change.capacity.resource}",
        "supply": f"Delivery of {change.supply.material}",
        "pin": f"{change.pin.job} pinned",
        "unpin": f"{change.unpin.job} unpinned",
    }.get(change.WhichOneof("kind") or "", "")
