"""Template tags for links, buttons and tabs. Each shows only to the roles that `access` names."""

from typing import Any

from django import template
from django.urls import reverse
from django.utils.html import conditional_escape, format_html, format_html_join
from django.utils.translation import gettext_lazy as _

from planner.site.web.access import RULES

register = template.Library()

TABS = {
    _("Orders"): {
        "orders:list": _("Orders"),
        "orders:deliveries": _("Deliveries"),
        "orders:customers": _("Customers"),
    },
    _("Stock"): {
        "orders:stock": _("Yard"),
        "orders:ledger": _("Ledger"),
        "orders:beam-types": _("Beam types"),
        "floor:rack": _("Rack"),
    },
    _("Factory"): {
        "plant:forms": _("Forms"),
        "plant:calendar": _("Calendar"),
        "plant:limits": _("Daily limits"),
        "orders:sections": _("Sections"),
        "orders:materials": _("Materials"),
        "orders:steel-kinds": _("Steel"),
        "orders:room-settings": _("Rooms"),
        "users": _("Users"),
        "history": _("History"),
    },
}


def _may_use(context: Any, route: str) -> bool:
    return not context["user"].roles.isdisjoint(RULES[route].roles)


@register.simple_tag(takes_context=True)
def link_or_text(context: Any, label: object, route: str, *args: Any) -> str:
    if not _may_use(context, route):
        return conditional_escape(str(label))
    return format_html('<a href="{}">{}</a>', reverse(route, args=args), label)


@register.simple_tag(takes_context=True)
def link_button(
    context: Any, label: str, route: str, *args: Any, css: str = "secondary outline", **query: Any
) -> str:
    """A link that looks like a button. Further options become the address's query."""
    if not _may_use(context, route):
        return ""
    url = reverse(route, args=args, query=query)
    return format_html('<a role="button" class="{}" href="{}">{}</a>', css, url, label)


@register.inclusion_tag("parts/post.html", takes_context=True)
def post_button(context: Any, label: str, route: str, *args: Any, **options: str) -> dict[str, Any]:
    """A button that posts to a route. Options: `css`, and a question to `confirm`."""
    url = reverse(route, args=args) if _may_use(context, route) else None
    return {"csrf_token": context["csrf_token"], "label": label, "url": url, **options}


@register.simple_tag(takes_context=True)
def nav_link(context: Any, route: str, label: str, also_under: str = "") -> str:
    """A link that is marked on its own page, and on pages under the paths `also_under`."""
    url = reverse(route)
    here = context["request"].path
    current = here == url or here.startswith(tuple(also_under.split()))
    return format_html(
        '<a href="{}" aria-current="{}">{}</a>', url, "page" if current else "false", label
    )


@register.simple_tag(takes_context=True)
def tabs(context: Any) -> str:
    """The row of tabs that this page is one of, if any."""
    for name, row in TABS.items():
        if context["request"].resolver_match.view_name in row:
            links = ((nav_link(context, to, str(row[to])),) for to in row if _may_use(context, to))
            joined = format_html_join(" ", "{}", links)
            return format_html('<nav class="tabs" aria-label="{}">{}</nav>', name, joined)
    return ""
