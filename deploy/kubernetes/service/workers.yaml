# Workers have no probes: they serve nothing, and they wait out a lost coordinator, so a restart
# would not help. The units of one that falls silent go to the others.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: pumpsynth-worker
spec:
  replicas: 4
  selector:
    matchLabels: { app.kubernetes.io/name: pumpsynth, app.kubernetes.io/component: worker }
  template:
    metadata:
      labels: { app.kubernetes.io/name: pumpsynth, app.kubernetes.io/component: worker }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: worker
          image: pumpsynth:local
          # Keep --jobs equal to the CPU request.
          args: [worker, --jobs=1]
          env:
            - { name: PUMPSYNTH_COORDINATOR, value: "http://pumpsynth:7470" }
            - name: PUMPSYNTH_TOKEN
              valueFrom:
                secretKeyRef: { name: pumpsynth, key: token }
            - { name: PUMPSYNTH_LOG_FORMAT, value: json }
          # The worker reads this limit, and gives up a unit at three quarters of it.
          resources:
            requests: { cpu: "1", memory: 1Gi }
            limits: { memory: 1Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
