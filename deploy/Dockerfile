# From the top of the checkout: docker build -f deploy/Dockerfile -t pumpsynth:local .
# The runtime image needs a C library at least as new as the builder's.
ARG BUILDER_IMAGE=rust:1.95-bookworm
ARG RUNTIME_IMAGE=debian:bookworm-slim

FROM ${BUILDER_IMAGE} AS build
WORKDIR /src
COPY . .
ARG CARGO_PROFILE=release
RUN cargo build --locked --profile "$CARGO_PROFILE" && install -D -t /out target/*/pumpsynth

FROM ${RUNTIME_IMAGE}
# A new named volume takes its owner from this folder.
RUN install -d -o 10001 -g 10001 /var/lib/pumpsynth
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /out/pumpsynth /usr/local/bin/
COPY examples /usr/share/pumpsynth/examples
WORKDIR /usr/share/pumpsynth
# A number, so that Kubernetes can tell that it is not root.
USER 10001:10001
EXPOSE 7470 7471
ENTRYPOINT ["pumpsynth"]
CMD ["--help"]
