"""Orders out of files and pasted text. Only `saving` uses the database.

bytes → sheets → tables (a header and the rows under it) → lines and objections → orders
"""
