# For a Prometheus on the same machine as "sim run --metrics-addr :9464".
global:
  scrape_interval: 1s # runs are short
  scrape_timeout: 1s

scrape_configs:
  - job_name: gossiplab
    static_configs:
      - targets: ["127.0.0.1:9464"]
