# export COINTEGRATE_API_KEYS=$(openssl rand -hex 24) POSTGRES_PASSWORD=$(openssl rand -hex 24)
# docker compose up --build --scale worker=4

x-cointegrate: &cointegrate
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on:
    database:
      condition: service_healthy

x-store: &store
  COINTEGRATE_DATABASE_URL: postgresql://cointegrate:${POSTGRES_PASSWORD:?choose a password}@database/cointegrate

services:
  api:
    <<: *cointegrate
    command: serve --workers 0
    environment:
      <<: *store
      COINTEGRATE_API_KEYS: ${COINTEGRATE_API_KEYS:?choose at least one key}
    ports:
      - 127.0.0.1:8000:8000

  worker:
    <<: *cointegrate
    command: worker --workers 1
    environment: *store
    healthcheck:
      disable: true # a worker has no port; the API's cointegrate_workers metric counts the live ones
    deploy:
      replicas: 2

  database:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: cointegrate
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username cointegrate
      interval: 2s
      retries: 30

volumes:
  database:
