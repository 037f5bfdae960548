"""Backups, restores and upgrades.

`backups` is the way in for saving and restoring, and `upgrade` for migrating.

    daily       the week of backups that `start` keeps
    archive     the zip file
    scratch     the temporary SQLite database that goes into it or comes out of it
    postgresql  copying rows between that database and PostgreSQL
    schema      which migrations a database has
"""
