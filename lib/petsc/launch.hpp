// What a process can learn of, and should do about, the way it was started.
#pragma once

namespace ingot {

/// By mpirun, mpiexec or srun.
bool started_by_launcher();

/// Whether this is rank 0 or a lone process. It needs no MPI.
bool is_first_process();

/// Keeps a threaded BLAS to one thread, unless the user has chosen a number: its threads would
/// fight the other ranks for cores.
void limit_blas_threads();

/// The bytes of memory that this node, or the job's control group, allows.
double available_memory();

/// The most that this process has held, in bytes.
double peak_memory();

}  // namespace ingot
