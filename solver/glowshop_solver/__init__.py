"""Schedules flexible job shops: an Instance in, a Schedule out."""

import importlib
from typing import TYPE_CHECKING, Any

from glowshop_solver.errors import ImpossibleError, InvalidInputError, NoScheduleFoundError

if TYPE_CHECKING:
    from glowshop_solver.planning.comparison import compare
    from glowshop_solver.planning.promising import promise
    from glowshop_solver.planning.remedies import suggest_remedies
    from glowshop_solver.planning.revising import revise
    from glowshop_solver.report import check_schedule
    from glowshop_solver.search.settings import default_threads
    from glowshop_solver.solving import kernels_are_cached, solve, warm_up
    from glowshop_solver.validation import validate

__all__ = [
    "ImpossibleError",
    "InvalidInputError",
    "NoScheduleFoundError",
    "check_schedule",
    "compare",
    "default_threads",
    "kernels_are_cached",
    "promise",
    "revise",
    "solve",
    "suggest_remedies",
    "validate",
    "warm_up",
]

# Imported on first use, so that reading a file or checking a schedule does not pay for Numba.
_HOMES = {
    "check_schedule": "report",
    "compare": "planning.comparison",
    "default_threads": "search.settings",
    "kernels_are_cached": "solving",
    "promise": "planning.promising",
    "revise": "planning.revising",
    "solve": "solving",
    "suggest_remedies": "planning.remedies",
    "validate": "validation",
    "warm_up": "solving",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
