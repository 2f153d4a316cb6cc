# See docs/guide/operations.md. Settings come from .env, which starts as a copy of .env.example.
name: kentei

x-environment: &environment
  KENTEI_DATABASE_URL: postgresql://kentei@postgres:5432/kentei
  # Apart from the URL, where some characters would need escaping.
  PGPASSWORD: &password ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
  KENTEI_BROKER_URL: redis://redis:6379/0
  KENTEI_DATA_DIR: /data

x-kentei: &kentei
  build: .
  init: true
  env_file: .env
  environment: *environment
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: local  # rotates
  restart: unless-stopped
  stop_grace_period: 60s
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_healthy

x-probe: &probe
  interval: 10s
  timeout: 5s
  retries: 3
  start_period: 60s

x-worker: &worker
  <<: *kentei
  environment:
    <<: *environment
    KENTEI_HEARTBEAT_FILE: /tmp/heartbeat
  healthcheck:
    <<: *probe
    test: [CMD-SHELL, "find /tmp/heartbeat -mmin -2 | grep -q ."]

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: kentei
      POSTGRES_DB: kentei
      POSTGRES_PASSWORD: *password
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      <<: *probe
      # By TCP: while the image sets itself up, a temporary server answers on the Unix socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --port=5432, --username=kentei, --dbname=kentei]

  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --appendonly, "yes", --dir, /data, --bind, 0.0.0.0, --port, "6379"]
    volumes:
      - redis:/data
    healthcheck:
      <<: *probe
      test: [CMD-SHELL, "redis-cli -p 6379 ping | grep -q PONG"]

  migrate:
    <<: *kentei
    command: [kentei, migrate]
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  api:
    <<: *kentei
    command: [gunicorn, --config, "python:services.server.wsgi", --bind, "0.0.0.0:8000"]
    ports:
      - "${API_ADDRESS:-127.0.0.1:8000}:8000"
    volumes:
      - data:/data  # the signing key
    healthcheck:
      <<: *probe
      # Not /readyz, which also fails without Redis, when submissions are still accepted.
      test: [CMD, python, -c, "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:8000/healthz')"]

  checks:
    <<: *worker
    command: [kentei, worker, --queue, checks, --concurrency, "2"]

  analyses:
    <<: *worker
    # One at a time, since an analysis spreads its motions over the cores.
    command: [kentei, worker, --queue, analyses, --concurrency, "1"]

volumes:
  postgres:
  redis:
  data:
