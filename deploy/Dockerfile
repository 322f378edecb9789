# UNTESTED: this image has not been built or run. See docs/deploy.md.
# From the repository's top folder:  docker build -f deploy/Dockerfile -t hlevm .

FROM golang:1.26-bookworm AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
# SQLite needs cgo, so the last stage has the same C library as this one.
RUN CGO_ENABLED=1 go build -trimpath -buildvcs=false -o /out/hlevm ./cmd/hlevm

FROM debian:bookworm-slim
RUN useradd --system --uid 10001 --home-dir /data hlevm && install -d -o hlevm /data
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /out/hlevm /usr/local/bin/
USER 10001
WORKDIR /data
VOLUME /data
# Building the lookup indexes sorts on disk, in more room than a container's own layer has.
ENV HLEVM_DB=/data/hlevm.db SQLITE_TMPDIR=/data HLEVM_LISTEN=0.0.0.0:8547
EXPOSE 8547 9547
ENTRYPOINT ["hlevm"]
CMD ["--help"]
