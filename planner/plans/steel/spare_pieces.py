"""Settle the pieces that were cut, and that no pour needs soon."""

from datetime import date

from django.utils.translation import gettext as _

from planner.common.history import Actor
from planner.common.lock import factory_lock
from planner.common.refusal import Refusal
from planner.plans.steel.claims import Claims
from planner.production import cuttings
from planner.production.patterns import Lengths, from_stored


@factory_lock()
def settle(user: Actor, day: date, kind_id: int, *, to_rack: bool) -> Lengths:
    """Put that day's spare pieces on the rack, or else count them as used. Returns them."""
    spare = Claims(day).accounts_of(day).with_spare()
    account = next((each for each in spare if (each.date, each.kind.pk) == (day, kind_id)), None)
    if account is None:
        raise Refusal(_("These pieces are no longer spare."))

    left = account.spare.copy()
    for cutting in account.cuttings:
        if pieces := left & from_stored(cutting.pieces):
            cuttings.give_up(user, cutting, pieces, to_rack=to_rack)
            left -= pieces
    return account.spare
