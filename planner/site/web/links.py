"""Template tags for links that only some roles may follow. `access` says which."""

from typing import Any

from django import template
from django.urls import reverse
from django.utils.html import conditional_escape, format_html

from planner.site.web.access import RULES

register = template.Library()


@register.simple_tag(takes_context=True)
def link_or_text(context: Any, label: object, route: str, *args: Any) -> str:
    if context["user"].roles.isdisjoint(RULES[route].roles):
        return conditional_escape(str(label))
    return format_html('<a href="{}">{}</a>', reverse(route, args=args), label)


@register.simple_tag(takes_context=True)
def button_if_allowed(context: Any, label: str, route: str) -> str:
    if context["user"].roles.isdisjoint(RULES[route].roles):
        return ""
    return format_html('<a role="button" href="{}">{}</a>', reverse(route), label)
