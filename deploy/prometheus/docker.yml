# For the Prometheus of compose.yaml. In a container 127.0.0.1 is the container itself, so
# the host goes by name.
global:
  scrape_interval: 1s # runs are short
  scrape_timeout: 1s

scrape_configs:
  - job_name: gossiplab
    static_configs:
      - targets: ["host.docker.internal:9464"]
