# Debian's Prometheus, as the user who owns the token that the server hands it.

FROM debian:12-slim AS prometheus
RUN apt-get update -q \
 && DEBIAN_FRONTEND=noninteractive apt-get install -qy --no-install-recommends prometheus \
 && rm -rf /var/lib/apt/lists/* \
 && chown -R 10001:10001 /var/lib/prometheus
USER 10001:10001
VOLUME /var/lib/prometheus
EXPOSE 9090
ENTRYPOINT ["prometheus", "--config.file=/etc/prometheus/prometheus.yml", "--storage.tsdb.path=/var/lib/prometheus/metrics2"]
