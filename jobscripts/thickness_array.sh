#!/usr/bin/env bash
# The Hebditch-Hunt thickness study, one member to each task of an array.
#   sbatch thickness_array.sh [RESULTS_FOLDER] [more options of ingot sweep]
# A task that runs out of time submits itself again. The last to finish draws the comparison.
#SBATCH --job-name=thickness
#SBATCH --array=0-5
#SBATCH --ntasks=4
#SBATCH --time=02:00:00
set -euo pipefail

# Load your modules here.
ingot=${INGOT:-ingot}
wall_time=${INGOT_WALL_TIME:-1h55m}  # keep it under the --time above
export OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1

results=${1:-results/thickness}
status=0
srun "$ingot" sweep thickness --index "$SLURM_ARRAY_TASK_ID" --output "$results" --resume \
  --max-wall-time "$wall_time" "${@:2}" || status=$?
# The table has a header line, and then one line for each member, ending in why it stopped.
if ((status == 85)) && [[ $(sed -n "$((SLURM_ARRAY_TASK_ID + 2))p" "$results/table.csv") != *,stop_file ]]; then
  sbatch --array "$SLURM_ARRAY_TASK_ID" --ntasks "$SLURM_NTASKS" "$0" "$@"
  exit 0
fi
exit "$status"
