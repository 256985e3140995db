# From the repository's root: docker build -f docker/server.Dockerfile -t boresight-server .

# As in client.Dockerfile, so that the two share their layers.
FROM debian:12-slim AS build
WORKDIR /src
COPY dev ./
COPY tools/packages.txt tools/
RUN ./dev setup
COPY . .
RUN ./dev package

FROM debian:12-slim AS server
COPY --from=build /src/build/packages/boresight-*.deb /tmp/packages/
# A new volume takes its owner from the folder that it is mounted on.
RUN groupadd --gid 10001 boresight \
 && useradd --uid 10001 --gid boresight --home-dir /var/lib/boresight --shell /usr/sbin/nologin boresight \
 && apt-get update -q \
 && DEBIAN_FRONTEND=noninteractive apt-get install -qy --no-install-recommends /tmp/packages/*.deb curl \
 && rm -rf /tmp/packages /var/lib/apt/lists/* \
 && install -d -o boresight -g boresight -m 0700 /srv/handouts/demo-van /srv/handouts/prometheus
COPY docker/healthcheck.sh /usr/local/bin/boresight-healthcheck
ENV BORESIGHT_CONFIG=/etc/boresight/server.yaml BORESIGHT_DATA_DIR=/var/lib/boresight
# For the boresight command, run in this container.
ENV BORESIGHT_SERVER=localhost:50051 \
    BORESIGHT_CA=/var/lib/boresight/credentials/ca.crt \
    BORESIGHT_TOKEN_FILE=/var/lib/boresight/credentials/operator.token
USER 10001:10001
VOLUME /var/lib/boresight
EXPOSE 50051 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s CMD ["boresight-healthcheck"]
ENTRYPOINT ["boresight-start"]
