# Alert rules for Prometheus. Name this file under rule_files.
groups:
  - name: tagwire
    rules:
      - alert: TagwireNotReady
        expr: tagwire_ready == 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: A worker fails its readiness check. Its log says why.
      - alert: TagwireInternalErrors
        expr: increase(tagwire_errors_total{code="internal"}[10m]) > 0
        labels: { severity: warning }
        annotations:
          summary: Requests have failed with status 500. The log has the details.
      - alert: TagwireOverloaded
        expr: |
          sum without (route, status) (rate(tagwire_requests_total{status="503"}[5m]))
            / sum without (route, status) (rate(tagwire_requests_total[5m])) > 0.05
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: More than 5% of requests get status 503. Add replicas or memory.
      - alert: TagwireJobsWaiting
        expr: tagwire_jobs_waiting > 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Jobs have been waiting for a process for ten minutes. Add replicas, or raise the threads setting.
      - alert: TagwireJobsStopped
        expr: increase(tagwire_jobs_stopped_total{reason!="abandoned"}[10m]) > 10
        labels: { severity: warning }
        annotations:
          summary: Jobs often pass their limits on memory or time, or their processes die.
      - alert: TagwireEventLoopBlocked
        expr: avg_over_time(tagwire_event_loop_delay_seconds[5m]) > 0.25
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: Small requests wait for the CPU. Add workers or replicas.
