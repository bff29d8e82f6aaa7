apiVersion: 1
providers:
  - name: Glowshop
    type: file
    options:
      path: /etc/grafana/dashboards
