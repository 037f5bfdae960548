"""The addresses of deliveries, stock and the catalogue. `floor.order_pages` has the orders' own."""

from django.urls import path

from orders.views import catalogue, count_import, deliveries, packing_lists, returns, rooms, stock

urlpatterns = [
    path("orders/room/", rooms.room, name="room"),
    path("deliveries/", deliveries.delivery_list, name="deliveries"),
    path("deliveries/<int:pk>/", packing_lists.of_delivery, name="packing-list"),
    path("deliveries/<int:pk>/undo/", deliveries.undo, name="undo-delivery"),
    path("deliveries/<int:pk>/return/", returns.record, name="return"),
    path("deliveries/returns/<int:pk>/undo/", returns.undo, name="undo-return"),
    path("deliveries/loads/<int:pk>/", packing_lists.of_load, name="load"),
    path("deliveries/loads/<int:pk>/undo/", deliveries.undo_load, name="undo-load"),
    path("stock/", stock.yard, name="stock"),
    path("stock/count/", stock.count, name="count"),
    path("stock/count/import/", count_import.import_page, name="count-import"),
    path("stock/count/<int:pk>/undo/", stock.undo_count_sheet, name="undo-count-sheet"),
    path("stock/free/<int:pk>/", stock.scrap_free, name="scrap-free"),
    path("stock/held/<int:pk>/", stock.take_held, name="take-held"),
    path("stock/ledger/", stock.ledger, name="ledger"),
    path("stock/ledger/<int:pk>/undo/", stock.undo, name="undo-movement"),
    path("sections/", catalogue.sections, name="sections"),
    *catalogue.section_pages.urls("sections"),
    path("rooms/", rooms.show_settings, name="room-settings"),
    path("rooms/edit/", rooms.edit_settings, name="room-settings-edit"),
    path("beam-types/", catalogue.beam_types, name="beam-types"),
    *catalogue.beam_type_pages.urls("beam-types"),
    path("materials/", catalogue.materials, name="materials"),
    *catalogue.material_pages.urls("materials"),
    path("steel/", catalogue.steel_kinds, name="steel-kinds"),
    *catalogue.steel_kind_pages.urls("steel"),
    path("customers/", catalogue.customers, name="customers"),
    *catalogue.customer_pages.urls("customers"),
]
