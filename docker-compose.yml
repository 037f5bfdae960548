# Castplan on PostgreSQL and Redis. docs/operations.md says what to put in .env.

x-castplan: &castplan
  build: .
  init: true
  restart: unless-stopped
  environment:
    DATABASE_URL: postgresql://castplan@postgres/castplan
    # Apart from the URL, where some of a password's characters would need escaping.
    PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    REDIS_URL: redis://redis:6379/0
    CASTPLAN_HOSTS: ${CASTPLAN_HOSTS:?set CASTPLAN_HOSTS in .env to this server's name}
    CASTPLAN_HTTPS: ${CASTPLAN_HTTPS:-1}
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy

x-health: &health
  interval: 15s
  timeout: 10s
  retries: 4
  start_period: 60s

x-worker: &worker
  <<: *castplan
  stop_signal: SIGQUIT # hands its plan back at once, where SIGTERM would wait for the solve
  healthcheck:
    <<: *health
    test: [CMD, castplan, worker, --check]

services:
  web:
    <<: *castplan
    command: [castplan, start, --no-worker, --host, 0.0.0.0, --port, "8000"]
    ports:
      # By default only an HTTPS proxy on this machine reaches it.
      - ${CASTPLAN_PUBLISH:-127.0.0.1:8000}:8000
    volumes:
      - castplan:/data # the generated secret key, and backups
    healthcheck:
      <<: *health
      test:
        - CMD
        - python
        - -c
        - from urllib.request import urlopen; urlopen('http://127.0.0.1:8000/healthz')

  worker:
    <<: *worker
    command: [castplan, worker, --queue, plans]

  # A worker of their own, so that date promises never wait behind a long solve.
  promise-worker:
    <<: *worker
    command: [castplan, worker, --queue, promises]

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: castplan
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      <<: *health
      # Over TCP, because the server that sets up a new volume answers on the socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, castplan]

  redis:
    image: redis:7
    restart: unless-stopped
    # It keeps nothing on disk: a waiting plan's message is sent again.
    command: [redis-server, --save, ""]
    healthcheck:
      <<: *health
      test: [CMD, redis-cli, ping]

volumes:
  castplan:
  postgres:
