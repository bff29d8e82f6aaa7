# A node is well for five minutes, loses its database for five, and then dies.
rule_files: [../../deploy/prometheus/alerts.yml]
tests:
  - interval: 1m
    input_series:
      - series: 'up{job="glowshop", instance="node-1"}'
        values: 1x9 0x5
      - series: 'glowshop_database_up{job="glowshop", instance="node-1"}'
        values: 1x4 0x4 stale
    promql_expr_test:
      - expr: count by (alertname) (ALERTS)
        eval_time: 4m
        exp_samples: []
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 8m
        exp_samples:
          - {labels: '{alertname="GlowshopDatabaseDown"}', value: 1}
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 14m
        exp_samples:
          - {labels: '{alertname="GlowshopNodeDown"}', value: 1}
          - {labels: '{alertname="GlowshopUnavailable"}', value: 1}
