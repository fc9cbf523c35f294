#!/usr/bin/env bash
# The Hebditch-Hunt thickness study, one member to each task of an array.
#   sbatch thickness_array.sh [RESULTS_FOLDER] [more options of ingot sweep]
# A task that runs out of time puts itself back in the queue. The last to finish draws the comparison.
#SBATCH --job-name=thickness
#SBATCH --array=0-5
#SBATCH --ntasks=4
#SBATCH --time=02:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

# Load your modules here.
ingot=${INGOT:-ingot}
margin=${INGOT_MARGIN:-300}  # seconds kept free at the end of a task
export OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1

results=${1:-results/thickness}
# The last task's own job number is that of the whole array. Slurm runs a copy of this script, so it
# cannot share these lines with slurm.sh.
job=${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}_$SLURM_ARRAY_TASK_ID
left=$(squeue --noheader --jobs "$job" --format %L)
wall=()
if [[ $left =~ (([0-9]+)-)?(([0-9]+):)?([0-9]+):([0-9]+)$ ]]; then
  part=("${BASH_REMATCH[@]}")
  seconds=$((((10#${part[2]:-0} * 24 + 10#${part[4]:-0}) * 60 + 10#${part[5]}) * 60 + 10#${part[6]}))
  wall=(--max-wall-time "$((seconds > 2 * margin ? seconds - margin : (seconds + 1) / 2))")
fi
[[ -z ${INGOT_WALL_TIME:-} ]] || wall=(--max-wall-time "$INGOT_WALL_TIME")

# When Slurm cancels or requeues the task, it signals this script too, and has decided what follows.
ending=false
trap 'ending=true' TERM
members=(2d 3mm 6mm 13mm 30mm 60mm)
summary() { cat "$results/${members[SLURM_ARRAY_TASK_ID]}/summary.json" 2>/dev/null || true; }
before=$(summary)
status=0
srun "$ingot" sweep thickness --index "$SLURM_ARRAY_TASK_ID" --output "$results" --resume \
  "${wall[@]}" "${@:2}" || status=$?
# With KillOnBadExit, srun may report ranks that it killed, so a new summary is believed over its status.
after=$(summary)
[[ $after == "$before" || $after != *'"status": "stopped"'* ]] || status=85
if ((status != 85)) || $ending || [[ $after == *'"reason": "stop_file"'* || $after == *'"signal": "SIGUSR1"'* ]]; then
  exit "$status"
fi
scontrol requeue "$job" || { echo "Slurm would not requeue this task; submit it again to go on." >&2 && exit 85; }
