"""The ways in which a solve can fail."""

from collections.abc import Iterable

from glowshop.v1.scheduler_service_pb2 import Violation


class InvalidInputError(ValueError):
    """The input is malformed. Each violation names a field and says what is wrong with it."""

    def __init__(self, violations: Iterable[Violation]) -> None:
        self.violations = list(violations)
        super().__init__(self.violations)

    def __str__(self) -> str:
        return "\n".join(
            f"{violation.field}: {violation.description}" if violation.field else violation.description
            for violation in self.violations
        )


class ImpossibleError(InvalidInputError):
    """The instance is well formed, but proven to have no schedule."""


class NoScheduleFoundError(RuntimeError):
    """The search found no schedule in time, though one may exist."""
