"""Solving in the background. `jobs` is the way in.

jobs       queues, stops and recovers plans
tasks      is the Celery task that a worker runs
solving    solves one plan, and stores the answer
real_gain  keeps the schedule where a replan gains next to nothing
"""
