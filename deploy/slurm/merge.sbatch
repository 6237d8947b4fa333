#!/bin/sh
#SBATCH --job-name=pumpsynth-merge
#SBATCH --kill-on-invalid-dep=yes
#
# Usage: sbatch --dependency=afterok:ARRAY merge.sbatch SHARDS FOLDER
set -eu
shards=$1 folder=$2
set --
while [ $# -lt "$shards" ]; do
    set -- "$@" "$folder/part-$#.json"
done
exec "${PUMPSYNTH:-pumpsynth}" merge "$@" --out "$folder/result.json"
