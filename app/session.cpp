#include <iostream>

#include "app/commands.hpp"
#include "io/files.hpp"
#include "petsc/collective.hpp"

namespace ingot::app {

void print_error(const std::string& message) { std::cerr << "ingot: error: " + message + "\n"; }

int in_session(const Words& petsc_words, const std::function<Status()>& work) {
  Words words = petsc_words;
  std::vector<char*> argv;
  for (std::size_t n = 0; n < words.size(); ++n) {
    if (n > 0 && words[n - 1] == "-options_file" && !fs::exists(words[n])) {
      throw Error(Status::bad_input, "-options_file: there is no file " + words[n]);
    }
    argv.push_back(words[n].data());
  }
  argv.push_back(nullptr);
  const Session session(static_cast<int>(words.size()), argv.data());
  try {
    return static_cast<int>(work());
  } catch (const Error& error) {
    if (session.rank() == 0) print_error(error.what());
    return static_cast<int>(error.status());
  } catch (const std::exception& error) {
    // The other ranks may know nothing of this, and would wait for ever.
    print_error("rank " + std::to_string(session.rank()) + ": " + error.what());
    const auto status = static_cast<int>(Status::numerical_failure);
    if (size_of(PETSC_COMM_WORLD) > 1) MPI_Abort(PETSC_COMM_WORLD, status);
    return status;
  }
}

}  // namespace ingot::app
