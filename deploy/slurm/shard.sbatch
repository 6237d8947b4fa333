#!/bin/sh
#SBATCH --job-name=pumpsynth-shard
#SBATCH --cpus-per-task=1
#SBATCH --requeue
#
# Usage: sbatch --array=0-(SHARDS-1) shard.sbatch SHARDS FOLDER MODEL [flags of solve]
#
# SHARDS is not taken from the array's size, so that one task can be run again alone.
set -eu
shards=$1 folder=$2 index=$SLURM_ARRAY_TASK_ID
shift 2
exec "${PUMPSYNTH:-pumpsynth}" solve "$@" --jobs "${SLURM_CPUS_PER_TASK:-1}" \
    --shard "$index/$shards" --out "$folder/part-$index.json"
