"""Everything that makes the apps one running program.

`cli` is the way in: it runs `solve_command`, `cut_command`, or a command in `management/`.

    settings, environment  the configuration, and what it reads from outside
    urls, web/             the routes, who may use them, and the site's own pages
    models, accounts/      users, signing in and the first visit
    workers/               the worker processes and their broker
    troubles               what is wrong with `start`'s own work, for the pages to show
    postgresql/            the database backend, which notices a frozen server
    backup/                backups, restores and upgrades
    examples/              the example factories
    locale/                the translations of the whole project
"""
