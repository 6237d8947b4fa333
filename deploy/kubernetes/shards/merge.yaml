# Apply this once pumpsynth-solve is complete. Its log is the result document.
apiVersion: batch/v1
kind: Job
metadata:
  name: pumpsynth-merge
spec:
  backoffLimit: 0
  template:
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: merge
          image: pumpsynth:local
          command: [sh, -c]
          args: ["exec pumpsynth merge /parts/part-*.json --json --out=/parts/result.json"]
          resources:
            requests: { cpu: 100m, memory: 256Mi }
            limits: { memory: 1Gi }
          volumeMounts:
            - { name: parts, mountPath: /parts }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
      volumes:
        - { name: parts, persistentVolumeClaim: { claimName: pumpsynth-parts } }
