"""Solving in the background. `jobs` is the way in.

jobs       queues and stops plans
lookout    recovers the plans of dead workers
pulse      repeats such checks in a background thread
tasks      is the Celery task that a worker runs
solving    solves one plan, and stores the answer
real_gain  only mends the schedule, where rearranging it gains next to nothing
"""
