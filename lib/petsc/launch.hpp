// What a process can learn of, and should do about, the way it was started.
#pragma once

#include <filesystem>

namespace ingot {

/// By mpirun, mpiexec or srun.
bool started_by_launcher();

/// Whether this is rank 0 or a lone process. It needs no MPI.
bool is_first_process();

/// Starts MPI, unless something else has, and ends it if it started it.
class MpiLifetime {
 public:
  MpiLifetime();
  ~MpiLifetime();
  MpiLifetime(const MpiLifetime&) = delete;
  MpiLifetime& operator=(const MpiLifetime&) = delete;

 private:
  bool owner_ = false;
  std::filesystem::path session_folder_;  ///< of a lone process; empty if it has none of its own
};

/// Keeps a threaded BLAS to one thread, unless the user has chosen a number: its threads would
/// fight the other ranks for cores.
void limit_blas_threads();

/// The bytes of memory that this node, and each control group that holds this process, allow.
/// `root` is where /proc and /sys are.
double available_memory(const std::filesystem::path& root = "/");

/// The most that this process has held, in bytes.
double peak_memory();

}  // namespace ingot
