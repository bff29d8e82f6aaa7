"""Why a job is late, in words."""

from collections import Counter

from glowshop.v1.schedule_pb2 import DelayKind, Lateness
from glowshop_solver.formats.output.view import PlanView

_MOST_CAUSES = 4
_WORDS = {
    DelayKind.DELAY_KIND_MACHINE_BUSY: "waiting for {}",
    DelayKind.DELAY_KIND_MACHINE_DOWN: "{} down",
    DelayKind.DELAY_KIND_MACHINE_CLOSED: "closed hours",
    DelayKind.DELAY_KIND_RESOURCE_BUSY: "waiting for {}",
    DelayKind.DELAY_KIND_RESOURCE_ABSENT: "{} not there",
    DelayKind.DELAY_KIND_MATERIAL: "waiting for material {}",
    DelayKind.DELAY_KIND_LOAD: "waiting for a load in {}",
    DelayKind.DELAY_KIND_COMPONENT: "waiting for component {}",
    DelayKind.DELAY_KIND_SETUP: "setups",
    DelayKind.DELAY_KIND_SHORT_GAP: "gaps too short on {}",
    DelayKind.DELAY_KIND_LAG: "required waits",
    DelayKind.DELAY_KIND_RELEASE: "waiting for a step's release",
    DelayKind.DELAY_KIND_HELD: "held back",
}


def why_late(plan: PlanView, lateness: Lateness) -> str:
    causes = Counter({"processing": lateness.processing})
    for kind, name, duration in _delays(lateness):
        causes[_WORDS.get(kind, "other delays").format(name)] += duration
    longest = (+causes).most_common(_MOST_CAUSES)
    parts = ", ".join(f"{plan.length_text(duration)} {cause}" for cause, duration in longest)
    return f"Late even in an empty plant. {parts}".strip() if lateness.unavoidable else parts


def _delays(lateness: Lateness) -> list[tuple[DelayKind.ValueType, str, int]]:
    """Schedules that an earlier release stored have only the coarse parts."""
    return [(delay.kind, delay.id, delay.duration) for delay in lateness.delays] or [
        *((DelayKind.DELAY_KIND_MACHINE_BUSY, wait.id, wait.duration) for wait in lateness.machine_waits),
        *((DelayKind.DELAY_KIND_COMPONENT, wait.id, wait.duration) for wait in lateness.component_waits),
        (DelayKind.DELAY_KIND_SETUP, "", lateness.setups),
        (DelayKind.DELAY_KIND_MACHINE_CLOSED, "", lateness.closed),
        (DelayKind.DELAY_KIND_LAG, "", lateness.lags),
        (DelayKind.DELAY_KIND_HELD, "", lateness.held),
    ]
