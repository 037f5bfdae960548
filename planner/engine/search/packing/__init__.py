"""Put beams into forms. The ways in are `greedy`, which is quick, and `slot_cutting`.

- One form: `knapsack` fills it, and `layouts` lists and labels the ways to fill it.
- Form after form: `greedy` takes beams from a `beam_queue`, by due day or by `priority`.
- Many forms at once: `slot_cutting` solves the `cutting_stock` problem by `diving`.
- A finished plan: `stock_beams` fills its idle space.
"""
