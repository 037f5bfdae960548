"""With the addresses of `orders.urls`, these are all named `orders`."""

from django.urls import path

import orders.urls
from planner.floor.order_pages import delivering, detail, entry, importing, order_list

app_name = "orders"

urlpatterns = [
    path("orders/", order_list.order_list, name="list"),
    path("orders/new/", entry.new, name="new"),
    path("orders/<int:pk>/edit/", entry.edit, name="edit"),
    path("orders/paste/", entry.paste, name="paste"),
    path("orders/import/", importing.import_page, name="import"),
    path("orders/import/template/", importing.template, name="import_template"),
    path("orders/<int:pk>/", detail.order_detail, name="detail"),
    path("orders/<int:pk>/cancel/", detail.cancel, name="cancel"),
    path("orders/<int:pk>/accept/", detail.accept, name="accept"),
    path("stock/for-order/<int:pk>/", detail.take_free, name="take-free"),
    path("orders/<int:pk>/deliver/", delivering.deliver, name="deliver"),
    path("deliveries/loads/new/", delivering.new_load, name="load-new"),
    *orders.urls.urlpatterns,
]
