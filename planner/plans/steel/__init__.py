"""The steel that pours need, and how it is meant to be cut. `cutting_plans` is the way in.

pieces         the trusses and extra bars in some beams
accounts       each day's pieces, against those that are cut
cutting_plans  asks for, withdraws and records each day's cutting plans
spare_pieces   settles what was cut for nothing
forecast       the bars that a plan takes in each week
jobs           gets both questions to a worker
tasks          are the Celery tasks that a worker runs
solving        answers them, and alone loads the solver
"""
