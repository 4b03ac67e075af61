# docker compose -f deploy/compose.yaml up --build
x-replica: &replica
  build: ..
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  mem_limit: 1g
  stop_grace_period: 30s
  environment:
    - TAGWIRE_TOKEN
    # As mem_limit, which is also its default.
    - TAGWIRE_MAX_MEMORY=1GiB

services:
  tagwire-1: *replica
  tagwire-2: *replica
  nginx:
    image: nginx:stable
    restart: unless-stopped
    ports: ['127.0.0.1:8080:8080']
    volumes: ['./nginx.conf:/etc/nginx/conf.d/default.conf:ro']
    # nginx looks the replicas up when it starts, so it restarts when Compose replaces one.
    depends_on:
      tagwire-1: { condition: service_healthy, restart: true }
      tagwire-2: { condition: service_healthy, restart: true }
