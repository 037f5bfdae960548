"""The pages of orders that show or need `order_state`. The others are in `orders.views`."""
