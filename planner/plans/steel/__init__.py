"""The steel that pours need, and how it is meant to be cut. `cutting_plans` is the way in.

pieces         the trusses and extra bars in some beams
accounts       each day's pieces, against those that are cut
claims         which cutting plans still hold, and which offcuts each may take; only reads
cutting_plans  asks for, withdraws and records each day's cutting plans
spare_pieces   settles what was cut for nothing
forecast       the bars that a plan takes in each week
solving        is the worker's part, and alone loads the solver
"""
