"""What each page says about an order, read from its HTML."""

import re
from html import unescape

from django.utils.html import strip_tags

PANELS = ("at-risk", "unplanned", "to-deliver")


def text_of(html):
    return " ".join(unescape(strip_tags(html)).split())


def tags_in(html):
    tags = re.findall(r'<span class="tag[^"]*">(.*?)</span>', html, re.S)
    return [text_of(tag).lstrip("⚠✓ ") for tag in tags]


def parts_about(order, html, element):
    link = f'href="/orders/{order.pk}/"'
    return [part for part in re.findall(rf"<{element}>.*?</{element}>", html, re.S) if link in part]


class Pages:
    """The pages that list orders, read once."""

    def __init__(self, client):
        self.client = client
        listed = client.get("/orders/")
        self.list = listed.text
        self.listed_states = {order.pk: state for order, state, _sums in listed.context["rows"]}
        self.today = client.get("/floor/orders/").text
        self.new_load = client.get("/deliveries/loads/new/").text

    def in_the_list(self, order):
        (row,) = parts_about(order, self.list, "tr")
        return tags_in(row)

    def on_its_page(self, order):
        page = self.client.get(f"/orders/{order.pk}/").text
        return tags_in(page.partition("<dt>Outlook</dt>")[2].partition("</dd>")[0])

    def on_today(self, order):
        """Its panel and its tags. An order that needs nothing is in no panel."""
        for panel in PANELS:
            html = self.today.partition(f'id="{panel}"')[2].partition("</section>")[0]
            for row in parts_about(order, html, "li"):
                return panel, tags_in(row)

        is_named = parts_about(order, self.today, "p")
        return None, ["Covered by free stock"] if is_named else []

    def to_load(self, order):
        """How many of its beams are in the yard, by New load."""
        rows = re.findall(r"<tr>.*?</tr>", self.new_load, re.S)
        of_order = [text_of(row) for row in rows if f'value="{order.pk}"' in row]
        return int(of_order[0].split()[-3]) if of_order else 0

    def agreed(self, order):
        """The order's tags, once the list, its page and Today are seen to have the same."""
        assert self.on_its_page(order) == self.in_the_list(order)
        return self.agreed_in_lists(order)

    def agreed_in_lists(self, order):
        tags = self.in_the_list(order)
        panel, on_today = self.on_today(order)
        assert on_today == (tags if panel else tags[1:])
        assert (panel == "at-risk") == ("late" in tags[0].lower())
        assert (panel == "unplanned") == (tags[0] == "Not fully planned")
        assert panel == "to-deliver" or tags[0] != "Ready to deliver"
        return tags


def agreed(client, order):
    return Pages(client).agreed(order)
