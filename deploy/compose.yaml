# Prometheus and Grafana, with the dashboard at http://127.0.0.1:3000.
#
# On Linux a container cannot reach the host's loopback, so sim must listen on Docker's
# bridge, usually --metrics-addr 172.17.0.1:9464. See docs/monitoring.md.
name: gossiplab

services:
  prometheus:
    image: prom/prometheus:v3.5.0
    extra_hosts:
      - host.docker.internal:host-gateway
    ports:
      - 127.0.0.1:9090:9090
    volumes:
      - ./prometheus/docker.yml:/etc/prometheus/prometheus.yml:ro

  grafana:
    image: grafana/grafana:12.1.0
    depends_on:
      - prometheus
    environment:
      GOSSIPLAB_PROMETHEUS: http://prometheus:9090
      GOSSIPLAB_DASHBOARDS: /etc/gossiplab/dashboards
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/gossiplab/dashboards/gossiplab.json
      GF_AUTH_ANONYMOUS_ENABLED: "true" # viewing needs no login; the port is on loopback
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
    ports:
      - 127.0.0.1:3000:3000
    volumes:
      - ./grafana/provisioning/datasources:/etc/grafana/provisioning/datasources:ro
      - ./grafana/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ./grafana/dashboards:/etc/gossiplab/dashboards:ro
