"""Every route of the product, with an address that exists in a factory at work."""

from django.urls import URLResolver, get_resolver, reverse

from orders import returns, stock
from orders.models import BeamType, Customer, Material, Movement, Order, Section
from planner.floor import recording
from planner.plant.models import DailyLimit, Downtime, ExtraWorkday, Form, Holiday
from planner.production import rack, stripping
from planner.site.models import User
from tests import factory


def patterns(resolver=None, namespace=""):
    for entry in (resolver or get_resolver()).url_patterns:
        if isinstance(entry, URLResolver):
            yield from patterns(entry, f"{entry.namespace}:" if entry.namespace else namespace)
        else:
            yield f"{namespace}{entry.name}", entry.pattern


def busy_factory(name="Plain"):
    """One of everything, all called `name`. Returns the address of each route."""
    Material.objects.create(name=name, unit=name[:12])
    truss = factory.steel(name)
    section = factory.section(name, litres_per_metre=3, truss=truss)
    section.uses.create(material=Material.objects.get(), per_metre=1)
    form = Form.objects.create(name=name, length_mm=12_000)
    far = {"first_day": factory.day(40), "last_day": factory.day(40)}
    Holiday.objects.create(name=name, **far)
    Downtime.objects.create(form=form, reason=name, **far)
    workday = ExtraWorkday.objects.create(date=factory.day(41), reason=name)
    limit = DailyLimit.objects.create(kind="pours", most=9, by_weekday={"5": "8"})
    other_value = limit.dates.create(date=factory.day(41), most=3)
    person = factory.user(name, is_manager=True)
    texts = {"number": name, "customer": name, "mark": name, "section": name, "notes": name}
    order = factory.order({5000: 8}, due=0, **texts)
    schedule = factory.released(factory.plan(name=name))
    pour = schedule.pours.earliest("date")
    casting = recording.cast_as_planned(person, pour)
    stripping.strip(person, casting, factory.day(0), early=True)
    line = order.lines.get()
    load = stock.deliver_load(person, {line.pk: 2}, name)
    delivery = load.deliveries.get()
    returned = returns.record(
        person, delivery, {line.pk: 1}, is_scrap=False, reduces_order=False, note=name
    )
    sheet = stock.count_many(person, {line.beam_type_id: 1}, name)
    draft = factory.plan(name=name, start_date=factory.day(1))
    rack.count(person, truss, {5500: 3})
    factory.cut_steel(factory.day(0), person)
    factory.cutting_plans(factory.day(1))
    factory.bars_to_buy(draft)

    ids = {
        "orders/": Order.objects.get().pk,
        "deliveries/": delivery.pk,
        "deliveries/loads/": load.pk,
        "deliveries/returns/": returned.pk,
        "stock/count/": sheet.pk,
        "stock/for-order/": order.pk,
        "stock/free/": line.beam_type_id,
        "stock/held/": line.pk,
        "stock/ledger/": Movement.objects.first().pk,
        "sections/": Section.objects.get().pk,
        "beam-types/": BeamType.objects.get().pk,
        "materials/": Material.objects.get().pk,
        "steel/": truss.pk,
        "stock/rack/": truss.pk,
        "customers/": Customer.objects.get().pk,
        "forms/": form.pk,
        "calendar/holidays/": Holiday.objects.get().pk,
        "calendar/downtime/": Downtime.objects.get().pk,
        "users/": User.objects.get(username=name).pk,
        "plans/": draft.pk,
        "pours/": pour.pk,
        "floor/pours/": schedule.pours.latest("date").pk,
        "limits/": limit.pk,
        "limits/dates/": other_value.pk,
        "castings/": casting.pk,
        "calendar/workdays/": workday.pk,
    }
    addresses = {}
    for route, pattern in patterns():
        values = {"when": factory.day(1), "kind": "xlsx", "token": "spent"}
        values["pk"] = ids.get(str(pattern).partition("<int:pk>")[0])
        addresses[route] = reverse(route, kwargs={key: values[key] for key in pattern.converters})
    addresses["plans:compare"] += f"?plan={schedule.pk}&plan={draft.pk}"
    return addresses
