#!/bin/bash
# One worker, with all the CPUs that Slurm gave to this node's task. It reads its memory from Slurm by itself.
set -e
source ./settings.sh

if [[ ${worker_options[*]} != *--threads* ]]; then
  worker_options+=(--threads "${SLURM_CPUS_PER_TASK:-$SLURM_CPUS_ON_NODE}")
fi
name="$SLURMD_NODENAME/$SLURM_JOB_ID.${SLURM_RESTART_COUNT:-0}"
exec "$shellcount" worker --access state/access.json --name "$name" "${worker_options[@]}" "$@"
