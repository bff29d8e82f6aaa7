"""Gets the kernels ready. Those that book people, tools and process rules are imported only when wanted."""

import functools
import importlib
import threading
from collections.abc import Callable

from glowshop.v1.instance_pb2 import Instance
from glowshop_solver import kernels
from glowshop_solver.problem.compile import needs_booking
from glowshop_solver.problem.features import features_of, fold

_PROMISING = "glowshop_solver.planning.promising.making_room"

_warming = threading.Lock()


def warm_up(instance: Instance | None = None) -> None:
    """Load the kernels that an instance needs, or else all, compiling them on first use.

    `solve` does this before its clock starts.
    """
    for books in _kinds(instance):
        load_kernels(books)
    if instance is None:
        importlib.import_module(_PROMISING).warm_up_room()


def kernels_are_cached(instance: Instance | None = None) -> bool:
    """Whether `warm_up` would find its kernels compiled for this processor."""
    for books in _kinds(instance):
        _caller(books)
    if instance is None:
        importlib.import_module(_PROMISING)
    return kernels.kernels_are_cached()


@functools.cache
def load_kernels(books: bool) -> None:
    with _warming:
        _caller(books)()


def _kinds(instance: Instance | None) -> list[bool]:
    is_plain = instance is not None and not needs_booking(features_of(instance, fold(instance)))
    return [False] if is_plain else [False, True]


def _caller(books: bool) -> Callable[[], None]:
    module = importlib.import_module(f"glowshop_solver.search{'.booking' * books}.warm_up")
    call: Callable[[], None] = module.call_every_kernel
    return call
