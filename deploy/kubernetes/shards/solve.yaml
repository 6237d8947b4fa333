# One search in shards, with no coordinator. The model comes from the ConfigMap pumpsynth-model.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: pumpsynth-parts
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests: { storage: 1Gi }
---
apiVersion: batch/v1
kind: Job
metadata:
  name: pumpsynth-solve
spec:
  completionMode: Indexed
  # Change this together with the count in --shard.
  completions: 8
  parallelism: 8
  podFailurePolicy:
    rules:
      # Nothing is stable, or the model is bad: another try would end the same way.
      - action: FailJob
        onExitCodes: { operator: In, values: [1, 2] }
      - action: Ignore
        onPodConditions: [{ type: DisruptionTarget, status: "True" }]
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
        - name: solve
          image: pumpsynth:local
          args:
            - solve
            - /model/model.toml
            - --jobs=1
            - --shard=$(JOB_COMPLETION_INDEX)/8
            - --out=/parts/part-$(JOB_COMPLETION_INDEX).json
          resources:
            requests: { cpu: "1", memory: 1Gi }
            limits: { memory: 1Gi }
          volumeMounts:
            - { name: model, mountPath: /model, readOnly: true }
            - { name: parts, mountPath: /parts }
            - { name: tmp, mountPath: /tmp }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
      volumes:
        - { name: model, configMap: { name: pumpsynth-model } }
        - { name: parts, persistentVolumeClaim: { claimName: pumpsynth-parts } }
        - { name: tmp, emptyDir: {} }
