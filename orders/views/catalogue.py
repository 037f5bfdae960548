"""List and edit sections, beam types, materials, kinds of steel and customers."""

from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from orders.forms import BeamTypeForm, CustomerForm, MaterialForm, SectionForm
from orders.models import BeamType, Customer, Material, Order, Section, SteelKind
from orders.steel_forms import SteelKindForm
from planner.common.views.listing import listing
from planner.common.views.record_pages import RecordPages, shelf

section_pages = RecordPages("section", SectionForm, "orders:sections", _("New section"))
beam_type_pages = RecordPages("beam-type", BeamTypeForm, "orders:beam-types", _("New beam type"))
material_pages = RecordPages("material", MaterialForm, "orders:materials", _("New material"))
steel_kind_pages = RecordPages(
    "steel-kind", SteelKindForm, "orders:steel-kinds", _("New kind of steel")
)
customer_pages = RecordPages("customer", CustomerForm, "orders:customers", _("New customer"))


def sections(request: HttpRequest) -> HttpResponse:
    rows = shelf(
        request, Section.objects.select_related("truss").prefetch_related("uses__material")
    )
    page = listing(request, rows, search=["key"], sorts={"name": "key", "cure": "cure_days"})
    return render(request, "orders/sections.html", {"page": page})


def beam_types(request: HttpRequest) -> HttpResponse:
    rows = shelf(request, BeamType.objects.select_related("section"))
    sorts = {"section": "section__key", "length": "length_mm", "target": "stock_target"}
    page = listing(request, rows, search=["section__key"], sorts=sorts)
    return render(request, "orders/beam_types.html", {"page": page})


def materials(request: HttpRequest) -> HttpResponse:
    rows = shelf(request, Material.objects.all())
    page = listing(request, rows, search=["key"], sorts={"name": "key"})
    return render(request, "orders/materials.html", {"page": page})


def steel_kinds(request: HttpRequest) -> HttpResponse:
    rows = shelf(request, SteelKind.objects.prefetch_related("sections"))
    page = listing(request, rows, search=["key"], sorts={"name": "key"})
    return render(request, "orders/steel_kinds.html", {"page": page})


def customers(request: HttpRequest) -> HttpResponse:
    is_open = Q(orders__status=Order.Status.OPEN)
    rows = Customer.objects.annotate(open_orders=Count("orders", filter=is_open)).order_by("key")

    sorts = {"name": "key", "open": "open_orders"}
    page = listing(request, shelf(request, rows), search=["key", "contact"], sorts=sorts)
    return render(request, "orders/customers.html", {"page": page})
