"""What is made: sections, beam types, materials, customers, orders and stock."""
