"""Why a job is late, in words."""

from collections import Counter

from glowshop.v1.schedule_pb2 import Delay, DelayKind, Lateness
from glowshop_solver.formats.output.view import PlanView

_MOST_CAUSES = 3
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
    DelayKind.DELAY_KIND_TRANSPORT: "on the way to {}",
}


def why_late(plan: PlanView, lateness: Lateness) -> str:
    """The first causes in the schedule's order, and the work itself."""
    durations, indirect = Counter[str](), Counter[str]()
    for delay in lateness.delays:
        durations[_words(delay)] += delay.duration
        indirect[_words(delay)] += delay.indirect
    # The floor saw the job wait elsewhere, and would doubt the reason without the remark.
    parts = [
        f"{plan.length_text(duration)} {cause}{' (through other work)' * (2 * indirect[cause] > duration)}"
        for cause, duration in list(durations.items())[:_MOST_CAUSES]
    ]
    parts += [f"{plan.length_text(lateness.processing)} processing"] if lateness.processing else []
    return f"{'Late even in an empty plant. ' * lateness.unavoidable}{', '.join(parts)}".strip()


def chief_reasons(plan: PlanView) -> dict[str, int]:
    """The causes that lead the late jobs' reasons, with the number of jobs, the commonest first."""
    firsts = (_words(result.lateness.delays[0]) for result in plan.schedule.jobs if result.lateness.delays)
    return dict(Counter(firsts).most_common())


def _words(delay: Delay) -> str:
    return _WORDS.get(delay.kind, "other delays").format(delay.id)
