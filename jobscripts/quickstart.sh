#!/usr/bin/env bash
# Installs what is missing, builds ingot, solidifies a coarse Sn-10Pb ingot on 2 ranks and draws it.
#   quickstart.sh [RESULTS_FOLDER]
set -euo pipefail
# shellcheck source=jobscripts/common.sh
source "$(dirname "$0")/common.sh"

results=${1:-$root/results/quickstart}
configure -DINGOT_SANITIZE=OFF
compile --target ingot_program
prepare_mpi
# Resuming makes a second call harmless: a finished run is left as it is.
mpirun -n 2 "$build/bin/ingot" run sn10pb_cavity --set 'domain.cells=[75,90]' --output "$results" --resume

echo "The program is $build/bin/ingot. For ParaView or VisIt, open $results/fields.xdmf"
if has_plotting_python || install_missing plot; then
  "$build/bin/ingot" plot "$results"
else
  echo "With h5py and matplotlib installed, 'ingot plot $results' draws a report."
fi
