apiVersion: v1
kind: Service
metadata:
  name: pumpsynth
spec:
  clusterIP: None
  selector: { app.kubernetes.io/name: pumpsynth, app.kubernetes.io/component: coordinator }
  ports:
    - { name: grpc, port: 7470 }
    - { name: http, port: 7471 }
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: pumpsynth-coordinator
spec:
  serviceName: pumpsynth
  # Never more: coordinators do not share a store.
  replicas: 1
  selector:
    matchLabels: { app.kubernetes.io/name: pumpsynth, app.kubernetes.io/component: coordinator }
  template:
    metadata:
      labels: { app.kubernetes.io/name: pumpsynth, app.kubernetes.io/component: coordinator }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: coordinator
          image: pumpsynth:local
          args:
            - coordinator
            - --listen=0.0.0.0:7470
            - --http=0.0.0.0:7471
            - --state=/var/lib/pumpsynth/state
          env:
            - name: PUMPSYNTH_TOKEN
              valueFrom:
                secretKeyRef: { name: pumpsynth, key: token }
            - { name: PUMPSYNTH_LOG_FORMAT, value: json }
          ports:
            - { name: grpc, containerPort: 7470 }
            - { name: http, containerPort: 7471 }
          # A large store is read through before the coordinator listens.
          startupProbe:
            grpc: { port: 7470 }
            periodSeconds: 2
            failureThreshold: 150
          readinessProbe:
            grpc: { port: 7470 }
            timeoutSeconds: 5
          livenessProbe:
            grpc: { port: 7470 }
            timeoutSeconds: 5
            failureThreshold: 6
          resources:
            requests: { cpu: 500m, memory: 1Gi }
            limits: { memory: 1Gi }
          volumeMounts:
            - { name: state, mountPath: /var/lib/pumpsynth }
            - { name: tmp, mountPath: /tmp }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
      volumes:
        # At each start the coordinator tries out a copy of its store here.
        - { name: tmp, emptyDir: {} }
  volumeClaimTemplates:
    - metadata:
        name: state
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 5Gi }
