"""Settle the pieces that were cut, and that no pour needs soon."""

from datetime import date

from django.utils.translation import gettext as _

from planner.common.history import Actor
from planner.common.lock import factory_lock
from planner.common.refusal import Refusal
from planner.plans.steel import accounts
from planner.plans.steel.pieces import Catalogue
from planner.production import cuttings
from planner.production.patterns import Lengths, from_stored


@factory_lock()
def settle(user: Actor, day: date, kind_id: int, *, to_rack: bool) -> Lengths:
    """Put that day's spare pieces on the rack, or else count them as used. Returns them."""
    catalogue = Catalogue()
    if kind_id not in catalogue.kinds:
        raise Refusal(_("These pieces are no longer spare."))

    account = accounts.on_the_floor(catalogue, day).of(day, kind_id)
    if not account.spare:
        raise Refusal(_("These pieces are no longer spare."))

    left = account.spare.copy()
    for cutting in account.cuttings:
        if pieces := left & from_stored(cutting.pieces):
            cuttings.give_up(user, cutting, pieces, to_rack=to_rack)
            left -= pieces
    return account.spare
