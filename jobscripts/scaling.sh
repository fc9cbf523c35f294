#!/usr/bin/env bash
# Measures strong and weak scaling on 1, 2, 4, ... ranks up to all of the job's, and draws them.
#   sbatch --ntasks 256 --exclusive scaling.sh RESULTS_FOLDER [more options of ingot run]
# INGOT_SIDE is the cells along each side of the strong-scaling cube, which must fit one rank's node.
# INGOT_BLOCK is the same for each rank's part of the weak-scaling box.
#SBATCH --job-name=ingot-scaling
#SBATCH --ntasks=64
#SBATCH --time=01:00:00
set -euo pipefail

# Load your modules here.
ingot=${INGOT:-ingot}
side=${INGOT_SIDE:-160}
block=${INGOT_BLOCK:-40}
export OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1

results=${1:?usage: sbatch scaling.sh RESULTS_FOLDER [OPTION]...}
options=("${@:2}")

# Forty steps of Hebditch and Hunt's ingot. The cells stay 1 mm, so that every run has like steps.
measure() {
  local kind=$1 ranks=$2 x=$3 y=$4 z=$5
  srun --ntasks "$ranks" "$ingot" run hebditch_hunt_60mm --output "$results/${kind}_$ranks" --resume --quiet \
    --set "domain={size: [$x mm, $y mm, $z mm], cells: [$x, $y, $z]}" \
    --set 'time={end: 4, step: 0.1}' --set 'output={interval: never}' "${options[@]}"
}

cells=("$block" "$block" "$block")
for ((ranks = 1, axis = 2; ranks <= SLURM_NTASKS; ranks *= 2, axis = (axis + 2) % 3)); do
  measure strong "$ranks" "$side" "$side" "$side"
  measure weak "$ranks" "${cells[@]}"
  cells[axis]=$((2 * cells[axis]))
done

# Slurm runs a copy of this script, so the drawing program is looked for beside ingot and the submitted one.
for folder in "$(dirname "$0")" "${SLURM_SUBMIT_DIR:-.}"/{.,jobscripts} \
  "$(dirname "$(command -v "$ingot")")/../share/ingot/jobscripts"; do
  [[ ! -f $folder/draw_scaling.py ]] || exec "${INGOT_PYTHON:-python3}" "$folder/draw_scaling.py" "$results"
done
echo "The runs are done. Draw them with: draw_scaling.py $results"
