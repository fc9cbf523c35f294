// Runs Example 1 coarsely, prints each step, and stops with a checkpoint once it is half solid.
#include <ingot/ingot.hpp>
#include <iostream>

int main(int argc, char** argv) try {
  const ingot::Session session(argc, argv);
  const ingot::RunOptions options = {.case_source = "sn10pb_cavity",
                                     .output = "half_solid",
                                     .overrides = {"domain.cells=[25,30]"},
                                     .quiet = true};
  ingot::run(options, [&](const ingot::StepInfo& now) {
    if (session.rank() == 0) std::cout << now.time << " " << now.solid_fraction << "\n";
    return now.solid_fraction < 0.5;
  });
  return 0;
} catch (const ingot::Error& error) {
  std::cerr << error.what() << "\n";
  return static_cast<int>(error.status());
}
