apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: tagwire
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: tagwire }
