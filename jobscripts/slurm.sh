#!/usr/bin/env bash
# Runs a case until it is done: each job stops before its time limit and submits the next.
#   sbatch --ntasks 64 --time 24:00:00 slurm.sh CASE RESULTS_FOLDER [more options of ingot run]
# To end the chain with a checkpoint: touch RESULTS_FOLDER/STOP
#SBATCH --job-name=ingot
#SBATCH --ntasks=32
#SBATCH --time=24:00:00
set -euo pipefail

# Load your modules here.
ingot=${INGOT:-ingot}
margin=${INGOT_MARGIN:-300}  # seconds kept free at the end of a job
export OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1

results=${2:?usage: sbatch slurm.sh CASE RESULTS_FOLDER [OPTION]...}
read -r limit left < <(squeue --noheader --jobs "$SLURM_JOB_ID" --format '%l %L')
wall=()
if [[ $left =~ ^(([0-9]+)-)?(([0-9]+):)?([0-9]+):([0-9]+)$ ]]; then
  part=("${BASH_REMATCH[@]}")
  seconds=$((((10#${part[2]:-0} * 24 + 10#${part[4]:-0}) * 60 + 10#${part[5]}) * 60 + 10#${part[6]}))
  wall=(--max-wall-time "$((seconds > 2 * margin ? seconds - margin : (seconds + 1) / 2))")
fi

status=0
srun "$ingot" run "$1" --output "$results" --resume "${wall[@]}" "${@:3}" || status=$?
if ((status == 85)) && ! grep -q '"reason": "stop_file"' "$results/summary.json"; then
  sbatch --ntasks "$SLURM_NTASKS" --time "$limit" --dependency "afterany:$SLURM_JOB_ID" \
    ${SLURM_JOB_PARTITION:+--partition "$SLURM_JOB_PARTITION"} \
    ${SLURM_JOB_ACCOUNT:+--account "$SLURM_JOB_ACCOUNT"} "$0" "$@"
  exit 0
fi
exit "$status"
