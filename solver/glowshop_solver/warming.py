"""Gets the kernels ready. Those for people, tools and process rules are imported only when wanted."""

import functools
import importlib
import threading

from glowshop.v1.instance_pb2 import Instance
from glowshop_solver.jit import kernels
from glowshop_solver.model.features import features_of, fold
from glowshop_solver.presolve.compile import needs_booking
from glowshop_solver.report.chances.forecast import warm_up_chances
from glowshop_solver.search.warm_up import call_every_kernel, compiling_elsewhere

_TIMETABLE = "glowshop_solver.search.timetable.warm_up"

_warming = threading.Lock()


def warm_up(instance: Instance | None = None) -> None:
    """Load the kernels that an instance needs, or else all, compiling them on first use.

    `solve` does this before its clock starts.
    """
    load_kernels(_needs_timetable(instance))


def kernels_are_cached(instance: Instance | None = None) -> bool:
    """Whether `warm_up` would find its kernels compiled for this processor."""
    if _needs_timetable(instance):
        importlib.import_module(_TIMETABLE)
    return kernels.kernels_are_cached()


def load_kernels(with_timetable: bool) -> None:
    """Those of the search on machine orders and, if asked, those of the timetable."""
    with _warming:
        warm_up_chances()
        (_load_timetable if with_timetable else _load_graph)()


_load_graph = functools.cache(call_every_kernel)


@functools.cache
def _load_timetable() -> None:
    timetable = importlib.import_module(_TIMETABLE)
    with compiling_elsewhere(_TIMETABLE):
        _load_graph()
    timetable.call_every_kernel()


def _needs_timetable(instance: Instance | None) -> bool:
    if instance is None:
        return True
    features = features_of(instance, fold(instance))
    return (
        needs_booking(features._replace(transports=False, deadlines=False))
        or features.branches
        or features.production
    )
