"""Who may use each route. A route that is not listed here is closed to everyone."""

from dataclasses import dataclass

EVERY_ROLE = frozenset({"planner", "manager", "admin"})


@dataclass(frozen=True)
class Rule:
    roles: frozenset[str] | None  # None: open to strangers too
    writes: bool = True


def _allow(
    routes: str, roles: set[str] | frozenset[str] | None, *, writes: bool
) -> dict[str, Rule]:
    return dict.fromkeys(routes.split(), Rule(None if roles is None else frozenset(roles), writes))


RULES: dict[str, Rule] = {
    **_allow("healthz", None, writes=False),
    **_allow("login logout first-visit language", None, writes=True),
    **_allow("password", EVERY_ROLE, writes=True),
    **_allow(
        """
        orders:list orders:detail orders:customers orders:packing-list orders:import_template
        orders:deliveries orders:load orders:steel-kinds orders:room-settings
        orders:stock orders:ledger orders:sections orders:beam-types orders:materials
        plant:forms plant:calendar plant:limits plans:load
        floor:today floor:reports plans:list plans:compare plans:detail plans:progress plans:day
        plans:orders plans:losses plans:materials plans:download floor:plan-sheet floor:plan-labels
        plans:days plans:changes plans:review
        plans:board plans:places plans:preview plans:pour plans:changed-pours plans:changed-beams
        floor:order-panels floor:chart
        floor:steel floor:steel-summary floor:rack
        """,
        EVERY_ROLE,
        writes=False,
    ),
    **_allow("floor:sheet floor:labels floor:steel-sheet plans:steel", EVERY_ROLE, writes=True),
    **_allow("users history", {"manager", "admin"}, writes=False),
    **_allow(
        """
        orders:new orders:edit orders:paste orders:room orders:import orders:cancel orders:accept
        orders:customer-new orders:customer-edit orders:customer-remove
        plans:new plans:estimate plans:revise plans:stop plans:retry plans:delete plans:replan
        plans:solve-again plans:keep-improving plans:promise plans:adopt
        plans:move plans:undo plans:pin
        """,
        {"planner"},
        writes=True,
    ),
    **_allow(
        "orders:beam-type-new orders:beam-type-edit orders:beam-type-remove",
        {"planner", "admin"},
        writes=True,
    ),
    **_allow(
        """
        orders:count orders:scrap-free orders:take-held orders:undo-movement
        orders:count-import orders:undo-count-sheet orders:take-free
        orders:deliver orders:undo-delivery orders:load-new orders:undo-load
        orders:return orders:undo-return
        plans:release floor:record floor:scrap floor:pour-scrap
        floor:cast-differently floor:casting-new floor:casting
        floor:record-steel floor:rack-count
        """,
        {"manager"},
        writes=True,
    ),
    **_allow(
        """
        orders:section-new orders:section-edit orders:section-remove
        orders:material-new orders:material-edit orders:material-remove
        orders:steel-kind-new orders:steel-kind-edit orders:steel-kind-remove
        orders:room-settings-edit
        plant:form-new plant:form-more plant:form-edit plant:form-remove plant:settings
        plant:holiday-new plant:holiday-edit plant:holiday-remove
        plant:workday-new plant:workday-edit plant:workday-remove
        plant:limit-new plant:limit-edit plant:limit-remove
        plant:limit-date-new plant:limit-date-edit plant:limit-date-remove
        plant:downtime-new plant:downtime-edit plant:downtime-remove
        user-new user-edit
        """,
        {"admin"},
        writes=True,
    ),
}
