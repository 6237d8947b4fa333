# Empty on purpose: no pod starts until you add the key `token`, as docs/deploy.md shows.
# Applying this file again leaves that key alone.
apiVersion: v1
kind: Secret
metadata:
  name: pumpsynth
type: Opaque
