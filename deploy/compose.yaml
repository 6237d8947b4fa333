# A coordinator and its workers on one machine; see docs/deploy.md.
# Keep to what both docker-compose 1.29 and Compose v2 accept.

x-pumpsynth: &pumpsynth
  image: ${PUMPSYNTH_IMAGE:-pumpsynth:local}
  pull_policy: never
  environment:
    PUMPSYNTH_COORDINATOR: http://coordinator:7470
    PUMPSYNTH_TOKEN: ${PUMPSYNTH_TOKEN:?set it, or run deploy/compose, which makes one}
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: json-file
    options: { max-size: 10m, max-file: "3" }

services:
  coordinator:
    <<: *pumpsynth
    build:
      context: ..
      dockerfile: deploy/Dockerfile
      # The Dockerfile's defaults again, because 1.29 passes an unset argument as empty.
      args:
        BUILDER_IMAGE: ${BUILDER_IMAGE:-rust:1.95-bookworm}
        RUNTIME_IMAGE: ${RUNTIME_IMAGE:-debian:bookworm-slim}
        CARGO_PROFILE: ${CARGO_PROFILE:-release}
    command:
      - coordinator
      - --listen=0.0.0.0:7470
      - --http=0.0.0.0:7471
      - --state=/var/lib/pumpsynth/state
      - --lease=${PUMPSYNTH_LEASE:-15}
    volumes:
      - state:/var/lib/pumpsynth
    ports:
      - 127.0.0.1:${PUMPSYNTH_GRPC_PORT:-7470}:7470
      - 127.0.0.1:${PUMPSYNTH_HTTP_PORT:-7471}:7471
    healthcheck:
      test: [CMD, pumpsynth, health]
      interval: 3s
      timeout: 10s
      # A large store is read through before the coordinator listens.
      start_period: 5m
    mem_limit: ${PUMPSYNTH_COORDINATOR_MEMORY:-0}
    restart: unless-stopped

  worker:
    <<: *pumpsynth
    command: [worker, "--jobs=${PUMPSYNTH_WORKER_THREADS:-1}"]
    mem_limit: ${PUMPSYNTH_WORKER_MEMORY:-0}
    read_only: true
    depends_on:
      coordinator: { condition: service_healthy }
    deploy:
      replicas: ${PUMPSYNTH_WORKERS:-2}
    restart: unless-stopped

  # Started only by `run`, as in deploy/pumpsynth.
  client:
    <<: *pumpsynth
    profiles: [client]
    command: [status]

volumes:
  state:
