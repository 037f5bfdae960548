"""Reviews and releases each draft that a release stored, and takes that back again.

`main` runs in a process of its own, with the product's settings and the factory's database.
"""

import json
import re
from datetime import datetime, timedelta
from pathlib import Path

import time_machine
from django.db import transaction

from planner.plans.models import Plan, Pour
from tests.compatibility.visit import signed_in, without_collectstatic

PAGES = ("", "changes/", "review/", "review/pours/", "review/beams/")


def main(folder):
    factory = json.loads((Path(folder) / "factory.json").read_text("utf-8"))
    left_at = datetime.fromisoformat(factory["now"])

    found = []
    for days in (0, 1):
        now = left_at + timedelta(days)
        with time_machine.travel(now, tick=False), without_collectstatic():
            owner = signed_in(factory["owner"], factory["password"])
            drafts = [plan for plan in Plan.objects.all() if plan.is_editable]
            found += [{"days": days} | try_to_release(owner, draft, now.date()) for draft in drafts]
    print(json.dumps(found))


def try_to_release(owner, draft, today):
    address = draft.get_absolute_url()
    statuses = {owner.get(address + page).status_code for page in PAGES}
    review = owner.get(f"{address}review/").text
    seal = re.search(r'name="seal" value="(\w+)"', review)
    before = past_pours(today)

    with transaction.atomic():
        owner.post(f"{address}release/", {"seal": seal[1] if seal else ""})
        outcome = {"released": Plan.schedule() == draft, "past_kept": past_pours(today) == before}
        transaction.set_rollback(True)
    return outcome | {"statuses": sorted(statuses), "obstacles": "cannot be released" in review}


def past_pours(today):
    return set(Pour.objects.filter(scheduled=True, date__lt=today))
