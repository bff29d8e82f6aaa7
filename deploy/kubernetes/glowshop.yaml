# Two nodes on your PostgreSQL. The Secret "glowshop" holds their settings; see docs/deployment.md.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: glowshop
spec:
  replicas: 2
  selector:
    matchLabels: &labels
      app.kubernetes.io/name: glowshop
  template:
    metadata:
      labels: *labels
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8080"
    spec:
      # The Service's links would set GLOWSHOP_PORT to a URL.
      enableServiceLinks: false
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: *labels
      containers:
        - name: glowshop
          image: glowshop:0.3.1
          ports:
            - name: grpc
              containerPort: 50051
            - name: http
              containerPort: 8080
          envFrom:
            - secretRef:
                name: glowshop
          resources:
            # The node searches on as many threads as its CPU limit allows.
            limits:
              cpu: "2"
              memory: 2Gi
          startupProbe:
            grpc: {port: 50051, service: liveness}
            periodSeconds: 1
            failureThreshold: 60
          # Unlike the node's own readiness, this passes in a database outage, in which Solve goes on.
          readinessProbe:
            grpc: {port: 50051, service: solving}
            periodSeconds: 5
            timeoutSeconds: 3
          livenessProbe:
            grpc: {port: 50051, service: liveness}
            periodSeconds: 10
            timeoutSeconds: 5
          lifecycle:
            # Calls keep coming until every proxy has heard that the pod is leaving.
            preStop:
              exec:
                command: [sleep, "5"]
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: data
              mountPath: /data
      volumes:
        - name: data
          emptyDir: {}
---
apiVersion: v1
kind: Service
metadata:
  name: glowshop
spec:
  selector:
    app.kubernetes.io/name: glowshop
  ports:
    - name: grpc
      port: 50051
      targetPort: grpc
      appProtocol: kubernetes.io/h2c
    - name: http
      port: 8080
      targetPort: http
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: glowshop
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: glowshop
