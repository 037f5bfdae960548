"""The worker processes and their broker. What a worker does is in `planner.plans.worker`.

`celery` is the way in: it sets up the app, on Redis or on the `embedded_broker`. The `supervisor`
runs the workers of the `start` command, and `ending` is how a worker stops.
"""
