apiVersion: apps/v1
kind: Deployment
metadata:
  name: tagwire
spec:
  # The autoscaler sets the number of replicas.
  selector:
    matchLabels: { app.kubernetes.io/name: tagwire }
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  template:
    metadata:
      labels: { app.kubernetes.io/name: tagwire }
      annotations: { prometheus.io/scrape: 'true', prometheus.io/port: '8080' }
    spec:
      automountServiceAccountToken: false
      # The Service would otherwise put TAGWIRE_PORT=tcp://... into the environment.
      enableServiceLinks: false
      # Above the delay and the deadline together.
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        fsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: tagwire
          image: tagwire:0.2.0
          ports:
            - { name: http, containerPort: 8080 }
          env:
            - { name: TAGWIRE_KEYS, value: /run/tagwire/keys }
            - { name: TAGWIRE_TOKEN_FILE, value: /run/tagwire/token }
            - { name: TAGWIRE_SHUTDOWN_DELAY_SECONDS, value: '5' }
            - name: TAGWIRE_MAX_MEMORY
              valueFrom: { resourceFieldRef: { resource: limits.memory } }
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 2
            timeoutSeconds: 2
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            initialDelaySeconds: 10
            timeoutSeconds: 5
          resources:
            requests: { cpu: '1', memory: 1Gi }
            limits: { cpu: '3', memory: 1Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: secrets, mountPath: /run/tagwire, readOnly: true }
      volumes:
        - name: secrets
          secret: { secretName: tagwire, defaultMode: 0440 }
