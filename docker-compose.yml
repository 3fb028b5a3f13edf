# Simulated traffic on two servers, at http://localhost:8080/. See docs/deploy.md.
name: datablock

x-datablock: &datablock
  build: .
  restart: unless-stopped
  depends_on: [nats]
  read_only: true
  cap_drop: [ALL]

x-server: &server
  <<: *datablock
  environment:
    DATABLOCK_HOST: 0.0.0.0
    DATABLOCK_ORIGIN: ${DATABLOCK_ORIGIN:-http://localhost:8080}
    # With a token, set DATABLOCK_PUBLIC=false.
    DATABLOCK_PUBLIC: ${DATABLOCK_PUBLIC:-true}
    DATABLOCK_TOKEN: ${DATABLOCK_TOKEN:-}
    DATABLOCK_INGEST_TOKEN: ${DATABLOCK_INGEST_TOKEN:-}

services:
  nats:
    image: nats:2.11-alpine
    command: ['--jetstream', '--store_dir', '/data']
    restart: unless-stopped
    volumes: ['bus:/data']

  ingest:
    <<: *datablock
    command: ['ingest', 'sim:', '--nats', 'nats://nats:4222']
    # It has no port to ask.
    healthcheck: { disable: true }

  recorder:
    <<: *server
    command: ['serve', 'push:', '--nats', 'nats://nats:4222', '--record', '/recordings', '--keep', '24h']
    volumes: ['recordings:/recordings']

  reader:
    <<: *server
    command: ['serve', 'push:', '--nats', 'nats://nats:4222', '--history', '/recordings']
    volumes: ['recordings:/recordings:ro']

  proxy:
    image: caddy:2-alpine
    restart: unless-stopped
    depends_on: [recorder, reader]
    ports: ['127.0.0.1:8080:8080']
    volumes: ['./deploy/Caddyfile:/etc/caddy/Caddyfile:ro']

volumes:
  bus:
  recordings:
