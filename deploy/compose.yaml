# Needs POSTGRES_PASSWORD, REDIS_PASSWORD and MQTT_INGEST_PASSWORD in deploy/.env, and the file
# mosquitto/passwords. See docs/operation.md.
name: liftgate

x-liftgate: &liftgate
  # `migrate` alone builds it. The others wait for that, and never look for it in a registry.
  image: liftgate
  pull_policy: never
  restart: unless-stopped
  init: true
  environment:
    LIFTGATE_DATABASE_URL: postgresql://liftgate:${POSTGRES_PASSWORD:?}@postgres/liftgate
    LIFTGATE_REDIS_URL: redis://:${REDIS_PASSWORD:?}@redis:6379/0
    LIFTGATE_MQTT_HOST: mosquitto
    LIFTGATE_MQTT_USERNAME: ingest
    LIFTGATE_MQTT_PASSWORD: ${MQTT_INGEST_PASSWORD:?}
    LIFTGATE_HOST: 0.0.0.0
    LIFTGATE_API_PROCESSES: "2"
    # The port is published on the host's loopback alone, so only the host's TLS proxy reaches it.
    LIFTGATE_TRUSTED_PROXIES: "*"
  depends_on:
    migrate:
      condition: service_completed_successfully

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: liftgate
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, liftgate]
      interval: 5s
      retries: 12

  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --appendonly, "yes", --maxmemory-policy, noeviction, --requirepass, "${REDIS_PASSWORD:?}"]
    volumes:
      - redis:/data

  mosquitto:
    image: eclipse-mosquitto:2
    restart: unless-stopped
    command: [mosquitto, -c, /etc/mosquitto/liftgate/mosquitto.conf]
    ports:
      - "1883:1883"
      - "8883:8883"
    volumes:
      - ./mosquitto:/etc/mosquitto/liftgate:ro
      - mosquitto:/mosquitto/data

  migrate:
    <<: *liftgate
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    pull_policy: build
    command: [migrate]
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  api:
    <<: *liftgate
    command: [api]
    ports:
      - "127.0.0.1:8000:8000"
    healthcheck:
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 10s
      timeout: 5s

  ingest:
    <<: *liftgate
    command: [ingest]

  worker:
    <<: *liftgate
    command: [worker]
    deploy:
      replicas: 2

volumes:
  postgres:
  redis:
  mosquitto:
