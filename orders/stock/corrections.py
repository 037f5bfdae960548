"""Correct what the ledger holds, without upsetting a count that was made since.

A count saw the yard as it really was, so it has found the slip already. An undone delivery,
return or stripping is different: it is often entered again, so it moves the stock, with a warning.
"""

from collections import Counter
from collections.abc import Sequence

from django.db.models import Exists, Min, OuterRef, QuerySet

from orders.models import BeamType, Movement
from orders.stock.ledger import Kind, post
from planner.common.history import Actor


def standing_counts() -> QuerySet[Movement]:
    """The counts that nobody has undone."""
    return Movement.objects.filter(kind=Kind.COUNT, typed=True, undo=None)


def is_superseded(movement: Movement) -> bool:
    """Whether a later count of its beam type stands. Counts say nothing of held beams."""
    if movement.held:
        return False
    return standing_counts().filter(beam_type=movement.beam_type_id, pk__gt=movement.pk).exists()


def counted_since(movements: QuerySet[Movement]) -> list[BeamType]:
    """The beam types of these movements that a later count has seen."""
    later = standing_counts().filter(beam_type=OuterRef("beam_type"), pk__gt=OuterRef("pk"))
    superseded = movements.filter(Exists(later), undoes=None)
    beam_types = BeamType.objects.filter(pk__in=superseded.values("beam_type"))
    return list(beam_types.select_related("section"))


def post_correction(user: Actor, movements: Sequence[Movement], slip: Movement) -> None:
    """Post movements that put right what was recorded with `slip`."""
    found = _free_beams_found(movements)
    later = standing_counts().filter(beam_type__in=found, pk__gt=slip.pk)
    first_counts = later.order_by().values_list("beam_type").annotate(first=Min("pk"))

    upholding = [
        Movement(kind=Kind.COUNT, beam_type_id=type_id, free=-found[type_id], upholds_id=count_id)
        for type_id, count_id in first_counts
    ]
    post(user, [*movements, *upholding])


def _free_beams_found(movements: Sequence[Movement]) -> dict[int, int]:
    """By beam type id, the free beams that appear or vanish. Some others only change hands."""
    free: Counter[int] = Counter()
    in_the_yard: Counter[int] = Counter()
    for movement in movements:
        free[movement.beam_type_id] += movement.free
        in_the_yard[movement.beam_type_id] += movement.free + movement.held

    return {
        type_id: min(free[type_id], in_the_yard[type_id], key=abs)
        for type_id in free
        if free[type_id] * in_the_yard[type_id] > 0
    }
