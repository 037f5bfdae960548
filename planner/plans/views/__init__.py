"""The pages of plans. `planner.plans.urls` is the way in.

planning       asks for a plan with `new_plan_form`, and waits for it
pages          lists plans, and shows one
board          moves and pins pours, on a `board_view`
release        reviews and releases a draft
steel          lists the bars to buy
compare        sets plans side by side
downloads      sends a plan as a file
lookup         finds the plan that an address names
"""
