#!/usr/bin/env bash
# Runs a case until it is done: each job stops before its time limit and submits the next.
#   CASE=my_case.yaml RESULTS=results/mine qsub pbs.sh
# To end the chain with a checkpoint: touch RESULTS/STOP
# Set the resources below rather than on the command line, so that later jobs get them too.
#PBS -N ingot
#PBS -l select=1:ncpus=32:mpiprocs=32
#PBS -l walltime=24:00:00
#PBS -j oe
#PBS -V
set -euo pipefail

# Load your modules here.
ingot=${INGOT:-ingot}
margin=${INGOT_MARGIN:-300}  # seconds kept free at the end of a job
export OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1

cd "$PBS_O_WORKDIR"
: "${CASE:?set CASE to a case file or a shipped case}" "${RESULTS:?set RESULTS to the results folder}"
limit=$(qstat -f "$PBS_JOBID" | sed -n 's/^ *Resource_List.walltime = //p')
IFS=: read -r hours minutes seconds <<<"${limit:?the job has no walltime}"
seconds=$(((10#$hours * 60 + 10#$minutes) * 60 + 10#$seconds))

summary() { cat "$RESULTS/summary.json" 2>/dev/null || true; }
before=$(summary)
status=0
mpiexec -n "$(wc -l <"$PBS_NODEFILE")" "$ingot" run "$CASE" --output "$RESULTS" --resume \
  --max-wall-time "$((seconds > 2 * margin ? seconds - margin : (seconds + 1) / 2))" || status=$?
# After a signal, PBS has deleted the job or will run it again; a successor would be one too many.
# The launcher may report ranks that it killed, so a new summary is believed over its status.
after=$(summary)
if [[ $after != "$before" && $after == *'"reason": "wall_time"'* ]]; then
  qsub -l "walltime=$limit" -W "depend=afterany:$PBS_JOBID" "$0"
  exit 0
fi
exit "$status"
