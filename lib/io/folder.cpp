#include "io/folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <fstream>
#include <random>
#include <set>
#include <thread>

#include "ingot/error.hpp"
#include "input/input_files.hpp"
#include "io/checkpoint.hpp"
#include "io/warnings_file.hpp"
#include "petsc/collective.hpp"

namespace ingot {
namespace {

std::vector<fs::path> files_in(const fs::path& folder) {
  std::vector<fs::path> files;
  if (fs::is_directory(folder)) files.assign(fs::directory_iterator(folder), {});
  return files;
}

/// Where users choose the file names, this file in each folder lists those that ingot wrote.
constexpr const char* manifest = ".ingot-files";

std::set<std::string> listed_in(const fs::path& folder) {
  std::set<std::string> names;
  std::ifstream list(folder / manifest);
  for (std::string name; std::getline(list, name);) names.insert(fs::path(name).filename());
  return names;
}

bool is_snapshot(const fs::path& file) {
  const std::string name = file.filename();
  const std::size_t digits = name.find_first_not_of("0123456789");
  return digits >= 6 && digits <= 9 &&
         (name.substr(digits) == ".h5" || name.substr(digits) == ".h5.tmp");
}

/// A network file system may take a moment to show a new file on another node.
bool appears(const fs::path& file) {
  std::error_code ignored;
  for (int attempt = 0; attempt < 20; ++attempt) {
    if (fs::exists(file, ignored)) return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
  }
  return false;
}

}  // namespace

// MPI-IO would wait for ever on ranks that open different files.
void require_shared_folder(MPI_Comm comm, const fs::path& folder) {
  if (size_of(comm) == 1) return;
  const std::string token = from_root(comm, [&] {
    std::string name = fmt::format(".ingot-token-{:x}", std::random_device()());
    const File created(folder / name, O_WRONLY | O_CREAT);
    return name;
  });
  const bool seen = appears(folder / token);
  wait_idly(comm);
  together(comm, [&] {
    if (rank_of(comm) == 0) fs::remove(folder / token);
    if (seen) return;
    throw Error(
        Status::bad_input,
        fmt::format("the ranks do not share the results folder: {} is another place on rank "
                    "{} than on rank 0. Give --output an absolute path on a file system "
                    "that all nodes mount",
                    fs::absolute(folder).string(), rank_of(comm)));
  });
}

ResultsFolder::ResultsFolder(fs::path path) : path_(std::move(path)) {
  fs::create_directories(path_);
  // The kernel drops the lock with the process, so a killed run leaves nothing to clear up.
  lock_ = std::make_unique<File>(path_ / ".ingot.lock", O_RDWR | O_CREAT);
  const File::Lock lock = lock_->lock(false);
  if (lock == File::Lock::busy) {
    throw Error(Status::bad_input,
                path_.string() + " is in use by another run; choose another --output");
  }
  if (lock == File::Lock::unsupported) {
    warn(MPI_COMM_SELF,
         "this file system has no locks, so nothing keeps a second run out of " + path_.string());
  }
  const fs::path resolved = path_ / "case.yaml";
  if (fs::exists(resolved) && !first_line_of(resolved).starts_with(resolved_case_mark)) {
    throw Error(Status::bad_input, resolved.string() +
                                       " was not written by ingot, and a run would "
                                       "replace it; rename it or choose another --output");
  }
}

std::vector<fs::path> ResultsFolder::own_files() const {
  std::vector<fs::path> files;
  // Checkpoints go first, so that an interrupted removal leaves nothing to resume from.
  for (const char* name :
       {previous_checkpoint, newest_checkpoint, "checkpoint.damaged.h5", "summary.json",
        "fields.xdmf", "history.csv", "probes.csv", warnings_name, "case.yaml"}) {
    files.push_back(path_ / name);
    files.push_back(draft_of(path_ / name));
  }
  for (const fs::path& file : files_in(path_ / "fields")) {
    if (is_snapshot(file)) files.push_back(file);
  }
  if (fs::exists(path_ / "figures" / manifest)) files.push_back(path_ / "report.html");
  for (const fs::path& folder : {path_ / "lines", path_ / "figures", path_ / inputs_folder}) {
    for (const std::string& name : listed_in(folder)) files.push_back(folder / name);
    files.push_back(folder / manifest);
  }
  std::erase_if(files, [](const fs::path& file) { return !fs::is_regular_file(file); });
  return files;
}

void ResultsFolder::remove_own_files() const {
  for (const fs::path& file : own_files()) fs::remove(file);
}

fs::path ResultsFolder::set_aside() const {
  int number = 1;
  while (fs::exists(path_ / ("earlier." + std::to_string(number)))) ++number;
  fs::path aside = path_ / ("earlier." + std::to_string(number));
  for (const fs::path& file : own_files()) {
    const fs::path target = aside / file.lexically_relative(path_);
    fs::create_directories(target.parent_path());
    fs::rename(file, target);
  }
  return aside;
}

fs::path ResultsFolder::claim_line_file(const std::string& line) const {
  const fs::path folder = path_ / "lines";
  fs::path file = folder / (line + ".csv");
  if (!listed_in(folder).contains(file.filename())) {
    if (fs::exists(file) && !first_line_of(file).starts_with("time,distance,")) {
      throw Error(
          Status::bad_input,
          file.string() +
              " was not written by ingot; rename that file, or the line under output.lines");
    }
    fs::create_directories(folder);
    File(folder / manifest, O_WRONLY | O_CREAT | O_APPEND).write(line + ".csv\n");
  }
  return file;
}

void ResultsFolder::draft_input(const fs::path& source, const std::string& name) const {
  const fs::path copy = path_ / inputs_folder / name;
  if (fs::exists(copy) && !listed_in(copy.parent_path()).contains(name)) {
    throw Error(Status::bad_input,
                copy.string() + " was not written by ingot; move it, or choose another --output");
  }
  fs::create_directories(copy.parent_path());
  fs::remove(draft_of(copy));
  fs::copy_file(source, draft_of(copy));
}

void ResultsFolder::publish_inputs(const std::vector<std::string>& names) const {
  const fs::path folder = path_ / inputs_folder;
  for (const std::string& name : names) {
    if (!listed_in(folder).contains(name))
      File(folder / manifest, O_WRONLY | O_CREAT | O_APPEND).write(name + "\n");
    publish(draft_of(folder / name), folder / name);
  }
}

void ResultsFolder::remove_snapshots_from(std::size_t index) const {
  for (const fs::path& file : files_in(path_ / "fields")) {
    if (is_snapshot(file) && (file.extension() == ".tmp" || std::stoul(file.filename()) >= index)) {
      fs::remove(file);
    }
  }
}

}  // namespace ingot
