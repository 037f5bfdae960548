from orders.models import Customer


def test_a_list_links_to_the_pages_that_the_readers_role_may_open(planner, manager):
    customer = Customer.objects.create(name="A & B")
    link = f'<a href="/customers/{customer.pk}/">A &amp; B</a>'

    editors_page, readers_page = planner.get("/customers/").text, manager.get("/customers/").text
    assert link in editors_page
    assert "New customer</a>" in editors_page
    assert "<td>A &amp; B</td>" in readers_page
    assert "/customers/new/" not in readers_page
