#!/usr/bin/env bash
# Runs a case until it is done: the job stops before its time limit and puts itself back in the queue.
#   sbatch --ntasks 64 --time 24:00:00 slurm.sh CASE RESULTS_FOLDER [more options of ingot run]
# To end it with a checkpoint: touch RESULTS_FOLDER/STOP, or scancel --signal USR1 JOB
#SBATCH --job-name=ingot
#SBATCH --ntasks=32
#SBATCH --time=24:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

# Load your modules here.
ingot=${INGOT:-ingot}
margin=${INGOT_MARGIN:-300}  # seconds kept free at the end of a job
export OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1

results=${2:?usage: sbatch slurm.sh CASE RESULTS_FOLDER [OPTION]...}
job=$SLURM_JOB_ID
left=$(squeue --noheader --jobs "$job" --format %L)
wall=()
if [[ $left =~ (([0-9]+)-)?(([0-9]+):)?([0-9]+):([0-9]+)$ ]]; then
  part=("${BASH_REMATCH[@]}")
  seconds=$((((10#${part[2]:-0} * 24 + 10#${part[4]:-0}) * 60 + 10#${part[5]}) * 60 + 10#${part[6]}))
  wall=(--max-wall-time "$((seconds > 2 * margin ? seconds - margin : (seconds + 1) / 2))")
fi

# When Slurm cancels or requeues the job, it signals this script too, and has decided what follows.
ending=false
trap 'ending=true' TERM
summary() { cat "$results/summary.json" 2>/dev/null || true; }
before=$(summary)
status=0
srun "$ingot" run "$1" --output "$results" --resume "${wall[@]}" "${@:3}" || status=$?
# With KillOnBadExit, srun may report ranks that it killed, so a new summary is believed over its status.
after=$(summary)
[[ $after == "$before" || $after != *'"status": "stopped"'* ]] || status=85
if ((status != 85)) || $ending || [[ $after == *'"reason": "stop_file"'* || $after == *'"signal": "SIGUSR1"'* ]]; then
  exit "$status"
fi
# The same job keeps every option that it was submitted with, and cannot be in the queue twice.
scontrol requeue "$job" || { echo "Slurm would not requeue this job; submit it again to go on." >&2 && exit 85; }
