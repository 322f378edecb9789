# UNTESTED: this image has not been built or run. See docs/deploy.md.
# From the top folder of a clone:
#   docker build -f deploy/Dockerfile --build-arg VERSION=v0.2.0 -t hlevm .

FROM golang:1.26-bookworm AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
# The build has no .git from which Go could learn the version.
ARG VERSION=devel
# SQLite needs cgo, so the last stage has the same C library as this one.
RUN CGO_ENABLED=1 go build -trimpath -buildvcs=false -ldflags "-X github.com/hlevm/hlevm/internal/version.stamp=$VERSION" -o /out/hlevm ./cmd/hlevm

FROM debian:bookworm-slim
ARG VERSION=devel
LABEL org.opencontainers.image.title=hlevm org.opencontainers.image.version=$VERSION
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
