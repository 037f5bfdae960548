"""What people do on the pages, by the names that they see."""

from playwright.sync_api import expect


def press(page, name):
    click(page.get_by_role("button", name=name, exact=True).first)


def follow(page, name):
    click(page.get_by_role("link", name=name, exact=True).first)


def click(control):
    """Playwright finds a control before its page's scripts have run, so wait for those as well."""
    control.wait_for()
    control.page.wait_for_load_state()
    control.click()
    control.page.wait_for_load_state()


def figure(page, name):
    """Never one of the best plan so far, which the waiting page shows under the same names."""
    figures = page.locator(".figures:not(#progress *) > div")
    return figures.filter(has=page.get_by_text(name, exact=True)).locator("dd")


def chart(page, name):
    drawn = page.locator(f'figure[aria-label="{name}"][data-drawn]')
    expect(drawn).to_be_visible()
    return drawn


def point_at(page, element):
    """Plotly catches the mouse in a layer above its bars, so aim at a place, not an element."""
    element.scroll_into_view_if_needed()
    box = element.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


def type_order(page, customer, section, lines, *, due=None, priority=None):
    """On the page of a new order. `lines` maps lengths, as typed, to quantities."""
    page.get_by_label("Customer", exact=True).fill(customer)
    if due:
        page.get_by_label("Due date").fill(str(due))
    if priority:
        page.get_by_label("Priority").select_option(label=priority)
    for number, (length, quantity) in enumerate(lines.items(), start=1):
        page.get_by_label(f"Section, line {number}").fill(section)
        page.get_by_label(f"Length (m), line {number}").fill(length)
        page.get_by_label(f"Quantity, line {number}").fill(str(quantity))
    press(page, "Save the order")


def release(page):
    """From a draft's page."""
    press(page, "Review and release")
    press(page, "Release as the schedule")
    expect(page.get_by_text("is now the schedule")).to_be_visible()
