#include <fmt/format.h>

#include <iostream>

#include "app/commands.hpp"
#include "io/files.hpp"
#include "petsc/collective.hpp"

namespace ingot::app {

void print_error(const std::string& message) { std::cerr << "ingot: error: " + message + "\n"; }

void require_same_words(const Words& words) {
  std::string own;
  for (std::size_t n = 1; n < words.size(); ++n) own += words[n] + '\0';
  const std::string first = from_root(MPI_COMM_WORLD, [&] { return own; });
  together(MPI_COMM_WORLD, [&] {
    if (own == first) return;
    throw Error(Status::bad_input, fmt::format("rank {} was given other arguments than rank 0",
                                               rank_of(MPI_COMM_WORLD)));
  });
}

int in_session(const Words& petsc_words, const std::function<Status()>& work) {
  Words words = petsc_words;
  together(MPI_COMM_WORLD, [&] {
    const int rank = rank_of(MPI_COMM_WORLD);
    for (std::size_t n = 1; n < words.size(); ++n) {
      if (words[n - 1] != "-options_file" || fs::exists(words[n])) continue;
      throw Error(Status::bad_input,
                  "-options_file: there is no file " + words[n] +
                      (rank == 0 ? "" : fmt::format(" on rank {}; all ranks must share it", rank)));
    }
  });
  std::vector<char*> argv;
  for (std::string& word : words) argv.push_back(word.data());
  argv.push_back(nullptr);
  const Session session(static_cast<int>(words.size()), argv.data());
  try {
    return static_cast<int>(work());
  } catch (const Error& error) {
    if (session.rank() == 0) print_error(error.what());
    return static_cast<int>(error.status());
  } catch (const std::exception& error) {
    // The other ranks may know nothing of this, and would wait for ever.
    if (size_of(PETSC_COMM_WORLD) > 1) abort_job(Status::numerical_failure, error.what());
    print_error(error.what());
    return static_cast<int>(Status::numerical_failure);
  }
}

}  // namespace ingot::app
