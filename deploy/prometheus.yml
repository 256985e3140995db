global:
  scrape_interval: 15s

scrape_configs:
  - job_name: boresight
    scheme: https
    tls_config:
      ca_file: /srv/credentials/ca.crt
    authorization:
      credentials_file: /srv/credentials/token
    static_configs:
      - targets: ["server:8080"]
