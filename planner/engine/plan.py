"""The engine's answer."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from .messages import Message
from .problem import Pour


class Status(StrEnum):
    OPTIMAL = "optimal"  # every level of the goal is proven
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"  # proven
    UNKNOWN = "unknown"  # neither a plan nor a proof


WITH_A_PLAN = (Status.OPTIMAL, Status.FEASIBLE)


@dataclass(frozen=True)
class Plan:
    status: Status
    pours: tuple[Pour, ...] = ()
    # For each figure, a lower bound over the plans that are no worse on the levels before it.
    bounds: Mapping[str, int] = field(default_factory=dict)
    seconds: float = 0.0
    reason: Message | None = None  # why there are no pours
    notes: tuple[Message, ...] = ()

    @property
    def found(self) -> bool:
        """Whether the pours are a valid plan."""
        return self.status in WITH_A_PLAN
