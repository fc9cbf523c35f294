// Some commands are Python. Its package is compiled in and unpacked for each use.
#include <mpi.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <fcntl.h>

#include "app/commands.hpp"
#include "formats/text.hpp"
#include "io/files.hpp"

namespace ingot::app {
namespace {

std::vector<char*> pointers_to(Words& words) {
  std::vector<char*> pointers;
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  return pointers;
}

bool is_mpi_running() {
  int running = 0;
  MPI_Initialized(&running);
  return running != 0;
}

/// Without the launcher's variables, or an MPI-enabled h5py would try to join the job.
Words plain_environment() {
  const bool launched = std::getenv("OMPI_COMM_WORLD_SIZE") != nullptr || is_mpi_running();
  Words variables;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string variable = *entry;
    if (!(launched && variable.starts_with("OMPI_")) && !variable.starts_with("PMI"))
      variables.push_back(variable);
  }
  return variables;
}

/// The exit status of a program; -1 if it could not start or was killed.
int execute(Words words, bool silent) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  if (silent) {
    for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) {
      posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_WRONLY, 0);
    }
  }
  Words environment = plain_environment();
  pid_t child = 0;
  const int failed = posix_spawnp(&child, words[0].c_str(), &actions, nullptr,
                                  pointers_to(words).data(), pointers_to(environment).data());
  posix_spawn_file_actions_destroy(&actions);
  int status = 0;
  if (failed != 0 || waitpid(child, &status, 0) < 0) return -1;
  return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

std::string find_python(bool fitting) {
  const std::string modules = fitting ? "h5py, matplotlib, scipy" : "h5py, matplotlib";
  Words candidates;
  const char* chosen = std::getenv("INGOT_PYTHON");
  if (chosen != nullptr) {
    candidates = {chosen};
  } else {
    const char* path = std::getenv("PATH");
    for (const std::string& folder :
         split(std::string(path != nullptr ? path : "") + ":/usr/bin:/usr/local/bin", ':')) {
      if (!folder.empty())
        candidates.insert(candidates.end(), {folder + "/python3", folder + "/python"});
    }
  }
  for (const std::string& python : candidates) {
    if (execute({python, "-c", "import sys, " + modules + "; sys.exit(sys.version_info < (3, 9))"},
                true) == 0)
      return python;
  }
  throw Error(
      Status::bad_input,
      std::string(chosen != nullptr ? "INGOT_PYTHON is not a" : "found no") +
          " Python 3.9 or later with h5py and matplotlib. Install them (apt install python3-h5py "
          "python3-matplotlib, or pip install h5py matplotlib), or set INGOT_PYTHON to one that "
          "has them" +
          (fitting ? ". Fitting needs scipy too" : ""));
}

class TemporaryFolder {
 public:
  TemporaryFolder() : path_(fs::temp_directory_path() / "ingot-XXXXXX") {
    if (mkdtemp(path_.data()) == nullptr)
      throw Error(Status::io_failure, "cannot make the temporary folder " + path_);
  }
  ~TemporaryFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  std::string path_;
};

}  // namespace

int python_command(const Words& words) {
  const std::string python = find_python(words.front() == "fit");
  const TemporaryFolder scripts;
  constexpr std::string_view source = "app/python/";
  for (const EmbeddedFile& file : embedded_files()) {
    if (!file.path.starts_with(source)) continue;
    const fs::path copy = fs::path(scripts.path()) / file.path.substr(source.size());
    fs::create_directories(copy.parent_path());
    File(copy, O_WRONLY | O_CREAT).write(std::string(file.content));
  }
  const fs::path start = fs::path(scripts.path()) / "start.py";
  File(start, O_WRONLY | O_CREAT).write("from ingot.cli import main\nraise SystemExit(main())\n");
  std::error_code unknown;
  if (const fs::path self = fs::read_symlink("/proc/self/exe", unknown); !unknown)
    setenv("INGOT_PROGRAM", self.c_str(), 1);
  Words command = {python, "-B", start};
  command.insert(command.end(), words.begin(), words.end());
  const int status = execute(command, false);
  return status < 0 ? static_cast<int>(Status::io_failure) : status;
}

}  // namespace ingot::app
