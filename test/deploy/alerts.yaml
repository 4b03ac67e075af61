# For `promtool test rules`. Each series is healthy for ten minutes, and then is not.
rule_files: [../../deploy/alerts.yaml]
tests:
  - interval: 1m
    input_series:
      - series: 'tagwire_ready{instance="a"}'
        values: 1x10 0x20
    alert_rule_test:
      - { alertname: TagwireNotReady, eval_time: 10m }
      - alertname: TagwireNotReady
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: critical, instance: a }
            exp_annotations:
              summary: A worker fails its readiness check. Its log says why.
  - interval: 1m
    input_series:
      - series: 'tagwire_errors_total{instance="a",code="internal"}'
        values: 0x10 0+1x20
    alert_rule_test:
      - { alertname: TagwireInternalErrors, eval_time: 10m }
      - alertname: TagwireInternalErrors
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning, instance: a, code: internal }
            exp_annotations:
              summary: Requests have failed with status 500. The log has the details.
  - interval: 1m
    input_series:
      - series: 'tagwire_requests_total{instance="a",route="/transcode",status="200"}'
        values: 0+100x30
      - series: 'tagwire_requests_total{instance="a",route="/transcode",status="503"}'
        values: 0+1x10 10+20x20
    alert_rule_test:
      - { alertname: TagwireOverloaded, eval_time: 10m }
      - alertname: TagwireOverloaded
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning, instance: a }
            exp_annotations:
              summary: More than 5% of requests get status 503. Add replicas or memory.
  - interval: 1m
    input_series:
      - series: 'tagwire_jobs_waiting{instance="a",queue="large"}'
        values: 0 3 3 0x7 4x20
    alert_rule_test:
      - { alertname: TagwireJobsWaiting, eval_time: 10m }
      - alertname: TagwireJobsWaiting
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning, instance: a, queue: large }
            exp_annotations:
              summary: Jobs have been waiting for a process for ten minutes. Add replicas, or raise the threads setting.
  - interval: 1m
    input_series:
      - series: 'tagwire_jobs_stopped_total{instance="a",reason="abandoned"}'
        values: 0+9x30
      - series: 'tagwire_jobs_stopped_total{instance="a",reason="time"}'
        values: 0x10 0+2x20
    alert_rule_test:
      - { alertname: TagwireJobsStopped, eval_time: 10m }
      - alertname: TagwireJobsStopped
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning, instance: a, reason: time }
            exp_annotations:
              summary: Jobs often pass their limits on memory or time, or their processes die.
  - interval: 1m
    input_series:
      - series: 'tagwire_event_loop_delay_seconds{instance="a"}'
        values: 0.02x10 0.5x20
    alert_rule_test:
      - { alertname: TagwireEventLoopBlocked, eval_time: 10m }
      - alertname: TagwireEventLoopBlocked
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning, instance: a }
            exp_annotations:
              summary: Small requests wait for the CPU. Add workers or replicas.
