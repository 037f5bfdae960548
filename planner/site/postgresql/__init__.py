"""Django's PostgreSQL backend, on connections that give up on a frozen server.

`base` is the way in, under the name that Django looks for. `watched` has the connection.
"""
