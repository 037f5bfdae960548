"""What a factory's tables hold, as plain dicts.

This is the only reader that knows the models. When a table changes, change the reading here, so
that it gives what it gave before. A release's expected values never change.
"""

from django.apps import apps
from django.db.models import Sum

from planner.production import owed, rack


def read():
    return {
        "users": users(),
        "catalogue": catalogue(),
        "plant": plant(),
        "orders": orders(),
        "stock": stock(),
        "ledger": ledger(),
        "yard": yard(),
        "owed": still_owed(),
        "deliveries": deliveries(),
        "returns": returns(),
        "steel": steel(),
        "printouts": printouts(),
        "plans": plans(),
        "production": production(),
        "history": history(),
    }


def table(label):
    return apps.get_model(label).objects.order_by("pk")


def values(rows, fields):
    """The rows with these fields, which spaces part. A foreign key gives its id."""
    found = list(rows.values(*fields.split()))
    for row in found:
        if "extra_bars" in row:
            row["extra_bars"] = row["extra_bars"].code
    return found


def users():
    return values(table("site.User"), "id username is_planner is_manager is_admin is_active")


def catalogue():
    return {
        "materials": values(table("orders.Material"), "id name unit archived"),
        "sections": values(
            table("orders.Section"),
            "id name cure_days gap_mm litres_per_metre truss truss_allowance_mm archived",
        ),
        "recipes": values(table("orders.MaterialUse"), "section material per_metre"),
        "customers": values(table("orders.Customer"), "id name contact archived"),
        "rooms": values(table("orders.RoomSettings"), "spacing_mm bearing_mm rounding_mm counting"),
    }


def plant():
    return {
        "factory": values(table("plant.Factory"), "name time_zone workdays yard_days steady_days"),
        "forms": values(
            table("plant.Form"), "id name length_mm residual_mm active archived added_on"
        ),
        "accepted_sections": values(table("plant.Acceptance"), "form section"),
        "downtime": values(table("plant.Downtime"), "id form first_day last_day reason entered_on"),
        "holidays": values(table("plant.Holiday"), "id name first_day last_day"),
        "extra_workdays": values(table("plant.ExtraWorkday"), "id date reason"),
        "former_weeks": values(table("plant.FormerWeek"), "workdays last_day"),
        "inactive_periods": values(table("plant.InactivePeriod"), "form first_day last_day"),
        "limits": values(
            table("plant.DailyLimit"), "id kind most by_weekday minutes_per_pour minutes_per_metre"
        ),
        "limits_on_dates": values(table("plant.LimitOnDate"), "id limit date most"),
    }


def orders():
    return {
        "orders": values(
            table("orders.Order"),
            "id number customer status accepted due_date release_date priority notes version"
            " created_at delivered_on reference",
        ),
        "lines": values(
            table("orders.OrderLine"),
            "id order beam_type quantity mark position archived ready delivered",
        ),
    }


def stock():
    return values(
        table("orders.BeamType"), "id section length_mm extra_bars stock_target free archived"
    )


def ledger():
    return values(
        table("orders.Movement"),
        "id kind beam_type line free held delivery note typed undoes user at date",
    )


def yard():
    """What was moved and counted, and the totals. How a count is kept true is left open."""
    movements = table("orders.Movement")
    counts = movements.filter(kind="count", typed=True, undoes=None)
    totals = movements.order_by("beam_type").values("beam_type")
    return {
        "moved": values(
            movements.exclude(kind="count"),
            "id kind beam_type line free held delivery customer_return note undoes user at date",
        ),
        "counts": values(counts, "id beam_type count_sheet note user at date undo"),
        "totals": list(totals.annotate(free_beams=Sum("free"), held_beams=Sum("held"))),
    }


def still_owed():
    accounts = owed.accounts(table("orders.Order").filter(status="open"))
    return {each.line_id: {"in_the_forms": each.cast, "owed": each.owed} for each in accounts}


def deliveries():
    return values(
        table("orders.Delivery"), "id order load customer address still_owed date note user undone"
    )


def returns():
    return values(
        table("orders.CustomerReturn"), "id delivery is_scrap reduces_order date note user undone"
    )


def steel():
    """Cutting plans that are not on paper may be made again, and so are left out."""
    on_paper = table("plans.CuttingPlan").exclude(printed_at=None)
    return {
        "kinds": values(
            table("orders.SteelKind"),
            "id name diameter_mm bought_mm kerf_mm min_offcut_mm archived",
        ),
        "rack": {kind: sorted(lengths.items()) for kind, lengths in rack.offcuts().items()},
        "cuttings": values(
            table("production.Cutting"),
            "id kind date cut_on bars pieces new_bars new_mm taken_mm kept_mm scrap_mm"
            " recorded_by recorded_at",
        ),
        "plans_on_paper": values(on_paper, "id kind date answer printed_at cutting"),
    }


def printouts():
    return values(table("floor.Printout"), "date kind printed_at pours")


def plans():
    return {
        "requests": values(
            table("plans.Plan"),
            "id name start_date method goal time_limit horizon_days max_loss_mm use_stock"
            " fill_stock enquiry use_slack adopted closed_days orders_left_out forms_left_out"
            " follows created_by created_at stop_when_stalled from_schedule yard_days steady_days"
            " daily_limits",
        ),
        "results": values(
            table("plans.Plan"),
            "id state status reason notes figures bounds pinned_days edits is_schedule"
            " released_at released_by",
        ),
        "sections": values(
            table("plans.PlanSection"),
            "plan section name cure_days gap_mm litres_per_metre materials",
        ),
        "forms": values(
            table("plans.PlanForm"), "id plan form name capacity_mm sections down_days taken_days"
        ),
        "orders": values(
            table("plans.PlanOrder"),
            "plan order number customer due_date release_date priority cured_date ready_date cause"
            " started made_leave_date leave_date",
        ),
        "lines": values(
            table("plans.PlanLine"),
            "id plan line beam_type length_mm mark ordered made from_stock to_cast free_stock",
        ),
        "carried_over": values(
            table("plans.Carryover"), "plan pinned_days pinned_pours loose_pours previous_pours"
        ),
        "pours": values(
            table("plans.Pour"), "id plan form date ready_date pinned scheduled casting"
        ),
        "batches": values(table("plans.Batch"), "pour line count"),
        "moves": values(table("plans.Edit"), "plan added removed pinned status bounds"),
    }


def production():
    """What was cast, by date and then by form. Forms, sections and lines are the factory's own."""
    castings = table("production.Casting").order_by("date", "form_id")
    return [_casting(casting) for casting in castings]


def _casting(casting):
    beams = [
        {
            "length_mm": batch.beam_type.length_mm,
            "extra_bars": batch.beam_type.extra_bars.code,
            "count": batch.count,
            "scrapped": batch.scrapped,
            "order_line": batch.line_id,
        }
        for batch in casting.batches.order_by("pk")
    ]
    return {
        "form": casting.form_id,
        "date": casting.date,
        "ready_date": casting.ready_date,
        "section": casting.section_id,
        "capacity_mm": casting.capacity_mm,
        "cure_days": casting.cure_days,
        "gap_mm": casting.gap_mm,
        "as_planned": casting.as_planned,
        "beams": beams,
        "cast_by": casting.recorded_by_id,
        "cast_at": casting.recorded_at,
        "stripped_on": casting.stripped_on,
        "ledger_rows": [row.pk for row in casting.movements.exclude(kind="count").order_by("pk")],
    }


def history():
    return {
        "changes": values(
            table("orders.Change"), "id model subject_id subject action details user at"
        ),
        "submissions": values(table("orders.Submission"), "digest location at"),
    }
