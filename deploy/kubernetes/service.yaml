apiVersion: v1
kind: Service
metadata:
  name: tagwire
spec:
  selector: { app.kubernetes.io/name: tagwire }
  ports:
    - { name: http, port: 8080, targetPort: http }
