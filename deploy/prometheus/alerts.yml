groups:
  - name: glowshop
    rules:
      - alert: GlowshopUnavailable
        expr: absent(up{job="glowshop"} == 1)
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: No Glowshop node answers.

      - alert: GlowshopNodeDown
        expr: up{job="glowshop"} == 0
        for: 2m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} does not answer."

      - alert: GlowshopDatabaseDown
        expr: glowshop_database_up == 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.instance }} cannot write to the database, which is away, read-only or full. Its log says which."

      - alert: GlowshopRunsFailing
        expr: sum(increase(glowshop_runs_finished_total{outcome="failed"}[15m])) > 0
        labels:
          severity: warning
        annotations:
          summary: Runs have failed. `glowshop runs list --state failed` names them.

      - alert: GlowshopRunsKeepRecovering
        expr: sum(increase(glowshop_run_recoveries_total[30m])) > 5
        labels:
          severity: warning
        annotations:
          summary: Runs keep being taken over. Look for nodes that run out of memory.

      - alert: GlowshopQueueBacklog
        # Every node reports the whole cluster's queue.
        expr: max(glowshop_runs_queued) > 0
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: The queue has not emptied for 15 minutes. Add nodes or shorten time limits.

      - alert: GlowshopRefusingCalls
        expr: sum by (instance) (rate(grpc_server_handled_total{job="glowshop", grpc_code="ResourceExhausted"}[5m])) > 0
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} keeps refusing calls at one of its limits."

      - alert: GlowshopInternalErrors
        expr: sum by (instance) (increase(grpc_server_handled_total{job="glowshop", grpc_code=~"Internal|Unknown"}[15m])) > 0
        labels:
          severity: warning
        annotations:
          summary: "Calls to {{ $labels.instance }} have failed through a fault of the server. Its log has the cause."
