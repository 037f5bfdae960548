"""Asks what static/js/board.js asks. A place is a form, days from today and perhaps a length."""

from planner.plans.board.spots import Spot
from tests import factory


def pour_at(plan, form, offset):
    return plan.pours.get(form__name=form, date=factory.day(offset))


def lengths(plan):
    rows = plan.pours.values_list("form__name", "date", "beams_mm")
    return {(form, (day - factory.day(0)).days): beams_mm for form, day, beams_mm in rows}


class Board:
    """One open page."""

    def __init__(self, client, plan):
        self.client = client
        self.plan = plan
        self.revision = plan.revision
        self.query = ""

    def spot(self, form, offset, length_mm=None):
        line_id = length_mm and self.plan.lines.get(length_mm=length_mm).pk
        return str(Spot(factory.day(offset), self.plan.forms.get(name=form).pk, line_id))

    def places(self, picked):
        return self._ask(self.client.get, "board/places/", source=self.spot(*picked))["places"]

    def preview(self, picked, place):
        spots = {"source": self.spot(*picked), "target": self.spot(*place)}
        return self._ask(self.client.get, "board/preview/", **spots)

    def move(self, picked, place, **fields):
        spots = {"source": self.spot(*picked), "target": self.spot(*place)}
        return self._ask(self.client.post, "board/move/", **spots | fields)

    def undo(self):
        return self._ask(self.client.post, "board/undo/")

    def pin(self, offset, **fields):
        path = f"days/{factory.day(offset)}/pin/"
        return self._ask(self.client.post, path, pinned="true", **fields)

    def _ask(self, send, path, **fields):
        address = self.plan.get_absolute_url() + path + self.query
        answer = send(address, {"revision": self.revision} | fields).json()
        self.revision = answer.get("revision", self.revision)
        return answer
