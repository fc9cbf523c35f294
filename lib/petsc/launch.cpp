#include "petsc/launch.hpp"

#include <dlfcn.h>
#include <mpi.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <limits>
#include <optional>
#include <string>

namespace ingot {
namespace {

const char* launcher_rank() {
  for (const char* name : {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "PALS_RANKID"}) {
    if (const char* rank = std::getenv(name)) return rank;
  }
  return std::getenv("SLURM_STEP_ID") != nullptr ? std::getenv("SLURM_PROCID") : nullptr;
}

/// The least limit in `file` of a group and of all above it. Slurm sets a job's several levels
/// down.
double least_limit(const std::filesystem::path& mount, const std::string& group, const char* file) {
  double bytes = std::numeric_limits<double>::infinity();
  for (auto path = std::filesystem::path(group).relative_path();; path = path.parent_path()) {
    if (double limit = 0; std::ifstream(mount / path / file) >> limit)
      bytes = std::min(bytes, limit);
    if (path.empty()) return bytes;
  }
}

constexpr const char* session_base = "OMPI_MCA_orte_tmpdir_base";

/// Sets a variable for a while, so that child processes do not inherit it.
class PassingVariable {
 public:
  PassingVariable(const char* name, const std::filesystem::path& value) : name_(name) {
    if (const char* own = std::getenv(name)) before_ = own;
    if (!value.empty()) setenv(name, value.c_str(), 1);
  }
  ~PassingVariable() { before_ ? setenv(name_, before_->c_str(), 1) : unsetenv(name_); }
  PassingVariable(const PassingVariable&) = delete;
  PassingVariable& operator=(const PassingVariable&) = delete;

 private:
  const char* name_;
  std::optional<std::string> before_;
};

/// Lone Open MPI processes would all share one session folder, and each remove it as it ends, which
/// kills any that is just starting. Returns an empty path if the user has chosen one, or none can
/// be made.
std::filesystem::path make_session_folder() {
  std::error_code failure;
  std::string name = std::filesystem::temp_directory_path(failure) / "ingot.XXXXXX";
  if (std::getenv(session_base) != nullptr || failure || mkdtemp(name.data()) == nullptr) return {};
  return name;
}

}  // namespace

MpiLifetime::MpiLifetime() {
  int running = 0;
  MPI_Initialized(&running);
  if (running != 0) return;
  if (!started_by_launcher()) {
    // A lone Open MPI process needs no helper daemon and no network, which are slow to start.
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    setenv("OMPI_MCA_pml", "ob1", 0);
    setenv("OMPI_MCA_btl", "self", 0);
    session_folder_ = make_session_folder();
  }
  const PassingVariable of_version_4(session_base, session_folder_);
  const PassingVariable of_version_5("TMPDIR", session_folder_);
  int granted = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &granted);
  owner_ = true;
}

MpiLifetime::~MpiLifetime() {
  if (owner_) MPI_Finalize();
  std::error_code ignored;
  if (!session_folder_.empty()) std::filesystem::remove_all(session_folder_, ignored);
}

bool started_by_launcher() { return launcher_rank() != nullptr; }

bool is_first_process() { return !started_by_launcher() || std::string(launcher_rank()) == "0"; }

void limit_blas_threads() {
  for (const char* name : {"OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"}) {
    if (std::getenv(name) != nullptr) return;
  }
  // The library read its environment when it was loaded, so it has to be told directly.
  for (const char* name : {"openblas_set_num_threads", "MKL_Set_Num_Threads"}) {
    if (void* setter = dlsym(RTLD_DEFAULT, name)) reinterpret_cast<void (*)(int)>(setter)(1);
  }
}

double available_memory(const std::filesystem::path& root) {
  std::string unified;  // this process's group under version 2 of control groups, and version 1
  std::string legacy;
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string id, controllers, group; std::getline(groups, id, ':') &&
                                           std::getline(groups, controllers, ':') &&
                                           std::getline(groups, group);) {
    if (controllers.empty()) unified = group;
    if (("," + controllers + ",").find(",memory,") != std::string::npos) legacy = group;
  }
  const std::filesystem::path mount = root / "sys/fs/cgroup";
  return std::min(
      {static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE)),
       least_limit(mount, unified, "memory.max"),
       least_limit(mount / "memory", legacy, "memory.limit_in_bytes")});
}

double peak_memory() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024.0 * static_cast<double>(usage.ru_maxrss);
}

}  // namespace ingot
