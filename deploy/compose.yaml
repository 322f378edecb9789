# UNTESTED: this file has not been run. See docs/deploy.md.
#   docker compose -f deploy/compose.yaml up --detach
name: hlevm

x-hlevm: &hlevm
  build: {context: .., dockerfile: deploy/Dockerfile, args: {VERSION: "${HLEVM_VERSION:-devel}"}}
  restart: unless-stopped
  # The server mounts it for writing too: SQLite's readers share a file with its writer.
  volumes: ["data:/data"]
  read_only: true
  cap_drop: [ALL]
  stop_grace_period: 1m

services:
  index:
    <<: *hlevm
    command: [index, --follow, --metrics, "0.0.0.0:9547"]
    environment: [HLEVM_NETWORK, HLEVM_RPC, HLEVM_API]
    ports: ["127.0.0.1:9547:9547"]
  serve:
    <<: *hlevm
    # Clients come through Docker's network and not from loopback, so the default rate would hold.
    command: [serve, --rate, "0"]
    environment: [HLEVM_UPSTREAM]
    ports: ["127.0.0.1:8547:8547"]
    depends_on: [index]

volumes:
  data:
