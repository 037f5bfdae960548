"""What a factory's tables hold, as plain dicts.

This is the only reader that knows the models. When a table changes, change the reading here, so
that it gives what it gave before. A release's expected values never change.
"""

from django.apps import apps


def read():
    return {
        "users": users(),
        "catalogue": catalogue(),
        "plant": plant(),
        "orders": orders(),
        "stock": stock(),
        "ledger": ledger(),
        "deliveries": deliveries(),
        "plans": plans(),
        "production": production(),
        "history": history(),
    }


def table(label):
    return apps.get_model(label).objects.order_by("pk")


def values(rows, fields):
    """The rows with these fields, which spaces part. A foreign key gives its id."""
    return list(rows.values(*fields.split()))


def users():
    return values(table("site.User"), "id username is_planner is_manager is_admin is_active")


def catalogue():
    return {
        "materials": values(table("orders.Material"), "id name unit archived"),
        "sections": values(
            table("orders.Section"), "id name cure_days gap_mm litres_per_metre archived"
        ),
        "recipes": values(table("orders.MaterialUse"), "section material per_metre"),
        "customers": values(table("orders.Customer"), "id name contact archived"),
    }


def plant():
    return {
        "factory": values(table("plant.Factory"), "name time_zone workdays"),
        "forms": values(table("plant.Form"), "id name length_mm residual_mm active archived"),
        "accepted_sections": values(table("plant.Acceptance"), "form section"),
        "downtime": values(table("plant.Downtime"), "id form first_day last_day reason"),
        "holidays": values(table("plant.Holiday"), "id name first_day last_day"),
    }


def orders():
    return {
        "orders": values(
            table("orders.Order"),
            "id number customer status accepted due_date release_date priority notes version"
            " created_at delivered_on",
        ),
        "lines": values(
            table("orders.OrderLine"),
            "id order beam_type quantity mark position archived ready delivered",
        ),
    }


def stock():
    return values(table("orders.BeamType"), "id section length_mm stock_target free archived")


def ledger():
    return values(
        table("orders.Movement"),
        "id kind beam_type line free held delivery note typed undoes user at date",
    )


def deliveries():
    return values(table("orders.Delivery"), "id order customer address date note user undone")


def plans():
    return {
        "requests": values(
            table("plans.Plan"),
            "id name start_date method goal time_limit horizon_days max_loss_mm use_stock"
            " fill_stock enquiry use_slack adopted closed_days orders_left_out forms_left_out"
            " follows created_by created_at",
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
            "plan order number customer due_date release_date priority cured_date ready_date cause",
        ),
        "lines": values(
            table("plans.PlanLine"),
            "id plan line beam_type length_mm mark ordered made from_stock to_cast free_stock",
        ),
        "carried_over": values(
            table("plans.Carryover"), "plan pinned_days pinned_pours loose_pours"
        ),
        "pours": values(table("plans.Pour"), "id plan form date ready_date pinned"),
        "batches": values(table("plans.Batch"), "pour line count"),
    }


def production():
    """What was cast, by date and then by form. Forms, sections and lines are the factory's own."""
    castings = table("production.Casting").order_by("date", "form_id")
    return [_casting(casting) for casting in castings]


def _casting(casting):
    beams = [
        {
            "length_mm": batch.beam_type.length_mm,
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
        "beams": beams,
        "cast_by": casting.recorded_by_id,
        "cast_at": casting.recorded_at,
        "stripped_on": casting.stripped_on,
        "ledger_rows": sorted(movement.pk for movement in casting.movements.all()),
    }


def history():
    return {
        "changes": values(
            table("orders.Change"), "id model subject_id subject action details user at"
        ),
        "submissions": values(table("orders.Submission"), "digest location at"),
    }
