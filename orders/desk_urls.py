"""Order entry and import."""

from django.urls import path

from orders.views import entry, importing

urlpatterns = [
    path("orders/new/", entry.new, name="new"),
    path("orders/<int:pk>/edit/", entry.edit, name="edit"),
    path("orders/paste/", entry.paste, name="paste"),
    path("orders/import/", importing.import_page, name="import"),
    path("orders/import/template/", importing.template, name="import_template"),
]
