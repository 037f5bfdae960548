"""The promises of docs/compatibility.md, held against what each release left behind.

`releases/` has a factory for each release, and what that release gave for it. `records` reads a
factory's tables and `visit` its routes. Nothing else here knows an internal name.
"""
