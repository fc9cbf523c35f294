// `plot` and `compare` are Python. Its files are compiled in and unpacked for each use.
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <fcntl.h>

#include "app/commands.hpp"
#include "input/text.hpp"
#include "io/files.hpp"

namespace ingot::app {
namespace {

std::vector<char*> pointers_to(Words& words) {
  std::vector<char*> pointers;
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  return pointers;
}

/// Without the launcher's variables, or an MPI-enabled h5py would try to join the job.
Words plain_environment() {
  Words variables;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string variable = *entry;
    if (!variable.starts_with("OMPI_") && !variable.starts_with("PMI"))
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

std::string find_python() {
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
    if (execute({python, "-c", "import sys, h5py, matplotlib; sys.exit(sys.version_info < (3, 9))"},
                true) == 0)
      return python;
  }
  throw Error(
      Status::bad_input,
      std::string(chosen != nullptr ? "INGOT_PYTHON is not a" : "found no") +
          " Python 3.9 or later with h5py and matplotlib. Install them (apt install python3-h5py "
          "python3-matplotlib, or pip install h5py matplotlib), or set INGOT_PYTHON to one that "
          "has them");
}

class TemporaryFolder {
 public:
  TemporaryFolder() : path_(fs::temp_directory_path() / "ingot-XXXXXX") {
    if (mkdtemp(path_.data()) == nullptr) throw Error(Status::io_failure, "cannot make " + path_);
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

int figures_command(const Words& words) {
  const std::string python = find_python();
  const TemporaryFolder scripts;
  for (const ShippedFile& file : shipped_files("app/plot")) {
    File(fs::path(scripts.path()) / (file.name + ".py"), O_WRONLY | O_CREAT).write(file.text);
  }
  Words command = {python, "-B", scripts.path() + "/main.py"};
  command.insert(command.end(), words.begin(), words.end());
  const int status = execute(command, false);
  return status < 0 ? static_cast<int>(Status::io_failure) : status;
}

}  // namespace ingot::app
