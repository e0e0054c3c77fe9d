# docker compose up --build
# Settings go in a file .env beside this one. See docs/administration.md.
name: labuncert

x-confined: &confined
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: local

x-register: &register
  <<: *confined
  build: .
  init: true
  volumes:
    - data:/data
    - secrets:/secrets:ro
  environment:
    DATABASE_URL: postgres://labuncert@postgres:5432/labuncert
    DATABASE_PASSWORD_FILE: /secrets/postgres
    REDIS_URL: redis://redis:6379/0
    REDIS_PASSWORD_FILE: /secrets/redis
    # Inside the container. Outside it, the port is published on the loopback address alone.
    LABUNCERT_HOST: 0.0.0.0
    LABUNCERT_ADDRESS: ${LABUNCERT_ADDRESS:-http://127.0.0.1:${LABUNCERT_PORT:-8000}}
    LABUNCERT_API_RATE:
    LABUNCERT_BACKUPS_KEPT:
    LABUNCERT_LOG:
    LABUNCERT_MAIL_FROM:
    LABUNCERT_MAIL_URL:
    LABUNCERT_SECRET_KEY:
    LABUNCERT_THREADS:
    LABUNCERT_TIME_ZONE:

x-check: &check
  interval: 30s
  timeout: 20s
  retries: 3
  start_period: 120s

services:
  # Makes this installation's passwords at its first start, and exits.
  secrets:
    <<: *confined
    restart: "no"
    build: .
    network_mode: none
    volumes:
      - secrets:/secrets
    entrypoint: [sh, -ec]
    command:
      - |
        for file in /secrets/postgres /secrets/redis; do
          [ -s $$file ] || python -c 'import secrets; print(secrets.token_hex(32))' > $$file
        done

  postgres:
    <<: *confined
    image: postgres:17
    user: postgres
    shm_size: 256m
    depends_on: &after-secrets
      secrets:
        condition: service_completed_successfully
    volumes:
      - database:/var/lib/postgresql/data
      - secrets:/secrets:ro
    environment:
      POSTGRES_USER: labuncert
      POSTGRES_PASSWORD_FILE: /secrets/postgres
      POSTGRES_INITDB_ARGS: --data-checksums
    healthcheck:
      <<: *check
      interval: 5s
      test: [CMD, pg_isready, --quiet, --host=127.0.0.1, --username=labuncert]

  # It stores nothing: a job is a row in the database, and a lost message is sent again.
  redis:
    <<: *confined
    image: redis:7
    user: redis
    depends_on: *after-secrets
    volumes:
      - secrets:/secrets:ro
    command: [sh, -c, 'exec redis-server --save "" --requirepass "$$(cat /secrets/redis)"']
    healthcheck:
      <<: *check
      interval: 5s
      test: [CMD-SHELL, 'REDISCLI_AUTH=$$(cat /secrets/redis) redis-cli ping | grep -q PONG']

  web:
    <<: *register
    command: [web]
    ports:
      - 127.0.0.1:${LABUNCERT_PORT:-8000}:8000
    depends_on: &after-servers
      postgres:
        condition: service_healthy
      redis:
        condition: service_healthy
    healthcheck:
      <<: *check
      test:
        - CMD
        - python
        - -c
        - |
          from http.client import HTTPConnection
          (web := HTTPConnection("127.0.0.1", 8000)).request("GET", "/healthz")
          raise SystemExit(web.getresponse().status != 200)

  # These two wait by themselves until web has brought the database up to date.
  worker:
    <<: *register
    command: [worker]
    depends_on: *after-servers
    healthcheck:
      <<: *check
      test: [CMD, labuncert, manage, status, --here, worker]

  beat:
    <<: *register
    command: [beat]
    depends_on: *after-servers
    healthcheck:
      <<: *check
      test: [CMD, labuncert, manage, status, --here, beat]

volumes:
  data:
  database:
  secrets:
