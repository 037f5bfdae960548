"""A plan's own copy of the factory. `take.take_snapshot` is the way in.

choice         says which orders and forms a plan gets
take           copies the orders, stock, forms and calendar
carry_over     brings in the pours of an earlier plan
too_much_work  names the order or limit that makes a plan too long to take
daily_limits   converts the daily limits for the engine, and a plan's load back
bridge         loads and saves a snapshot, and makes the engine's Problem from it
estimate       says what can be known before solving
results        stores the engine's answer
changes_since  compares a snapshot with the factory as it is now
"""
