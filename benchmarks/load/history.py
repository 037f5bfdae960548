"""Copy a factory's one month of work back in time, in SQL: the ORM would take hours."""

from typing import Any

from django.apps import apps
from django.db import connection, models, transaction
from django.db.models import Max

from orders.models import Order

MONTH_DAYS = 30
GROWING_TABLES = [
    "orders.Order",
    "orders.OrderLine",
    "orders.Delivery",
    "orders.Movement",
    "orders.Change",
    "plans.Plan",
    "plans.PlanSection",
    "plans.PlanForm",
    "plans.PlanOrder",
    "plans.PlanLine",
    "plans.Carryover",
    "plans.Pour",
    "plans.Batch",
    "production.Casting",
    "production.CastBatch",
    "production.Casting_movements",
    "production.Cutting",
    "production.RackChange",
    "plans.CuttingPlan",
]
UNIQUE_TEXTS = {"key", "number"}

LastIds = dict[Any, int]  # by model: the highest id of the month that was really worked


@transaction.atomic
def add_earlier_months(how_many: int) -> None:
    tables = [apps.get_model(label) for label in GROWING_TABLES]
    last_ids = {table: _last_id(table) for table in tables}

    with connection.cursor() as cursor:
        for months_back in range(1, how_many + 1):
            for table in tables:
                cursor.execute(_copy_statement(table, months_back, last_ids))


def _last_id(table: Any) -> int:
    return table.objects.aggregate(last=Max("pk", default=0))["last"]


def _copy_statement(table: Any, months_back: int, last_ids: LastIds) -> str:
    name = table._meta.db_table
    fields = table._meta.concrete_fields
    columns = ", ".join(f'"{field.column}"' for field in fields)
    values = ", ".join(_copied_value(field, months_back, last_ids) for field in fields)

    is_original = f"{table._meta.pk.column} <= {last_ids[table]}"
    return f"INSERT INTO {name} ({columns}) SELECT {values} FROM {name} WHERE {is_original}"


def _copied_value(field: Any, months_back: int, last_ids: LastIds) -> str:
    """The SQL for a field of the copy: ids are shifted, dates moved back, unique texts marked."""
    column = f'"{field.column}"'
    earlier = f"'-{months_back * MONTH_DAYS} days'"

    table = _table_whose_ids_are_in(field)
    if table in last_ids:
        return f"{column} + {months_back * last_ids[table]}"
    if isinstance(field, models.DateTimeField):
        return f"datetime({column}, {earlier})"
    if isinstance(field, models.DateField):
        return f"date({column}, {earlier})"
    if field.name in UNIQUE_TEXTS:
        return f"{column} || 'x{months_back}'"
    return column


def _table_whose_ids_are_in(field: Any) -> Any:
    if field.related_model:
        return field.related_model
    if field.primary_key:
        return field.model
    if field.name == "subject_id":  # the history's subjects are nearly all orders
        return Order
    return None
