"""The days that a model covers."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..incumbent import Incumbent
from ..levels import BREACH, Ceilings
from ..workload import NEVER


@dataclass(frozen=True)
class Span:
    """The days on which a model's pours may start, and perhaps a tail.

    The tail is one further day with unlimited forms, which stands for all later days. It can only
    flatter a plan that goes on for longer, so a bound from the model holds for such plans too.
    """

    days: Sequence[int]
    least_finish: int  # a proven bound
    last_ready: int = NEVER  # the day by which every pour must be ready
    tail: int | None = None

    @classmethod
    def of_all_plans(cls, best: Incumbent, ceilings: Ceilings, last_day: int = 0) -> "Span":
        """A span that overlooks no plan within the ceilings.

        It goes day by day up to `last_day`, or else the best plan's finish. It goes further if
        that is needed to take in every loss limit, steady pour and release day.
        """
        work = best.work
        least_finish = best.bound("finish_day", ceilings)

        last_ready = ceilings.get("finish_day", work.last_useful_day)
        if ceilings.get(BREACH) == 0:
            last_ready = work.within_horizon(last_ready)

        steady_days = [pour.day for pour in work.problem.steady_pours]
        last_day = max([last_day or best.figures.finish_day, *work.shortfalls, *steady_days])
        if last_ready <= last_day:
            return cls(range(1, last_ready + 1), least_finish, last_ready)

        last_release = max(line.release_day for line in work.line_by_id.values())
        last_day = max(last_day, last_release)
        return cls(range(1, last_day + 1), least_finish, last_ready, tail=last_day + 1)
