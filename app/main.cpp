#include "app/command_line.hpp"
#include "petsc/launch.hpp"

int main(int argc, char** argv) {
  try {
    return ingot::app::dispatch({argv, argv + argc});
  } catch (const ingot::Error& error) {
    if (!ingot::is_first_process()) return 0;  // or mpirun might end rank 0 before it has said why
    ingot::app::print_error(error.what());
    return static_cast<int>(error.status());
  } catch (const std::exception& error) {
    ingot::app::print_error(error.what());
    return static_cast<int>(ingot::Status::io_failure);
  }
}
