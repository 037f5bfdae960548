"""The pages of orders, deliveries, stock and the catalogue. `orders.urls` lists them all."""
