"""Solving in the background. `jobs` is the way in.

jobs     queues, stops and recovers plans
tasks    is the Celery task that a worker runs
solving  solves one plan, and stores the answer
"""
