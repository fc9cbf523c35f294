#include "io/progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <iostream>

#include "petsc/launch.hpp"

namespace ingot {

std::string format_duration(double seconds) {
  if (seconds < 10) return fmt::format("{:.1f}s", seconds);
  const long whole = std::lround(std::min(seconds, 1e12));
  if (whole < 60) return fmt::format("{}s", whole);
  if (whole < 3600) return fmt::format("{}m{:02}s", whole / 60, whole % 60);
  return fmt::format("{}h{:02}m", whole / 3600, whole / 60 % 60);
}

// mpirun gives its ranks a pseudo-terminal even when its own output goes to a file.
Progress::Progress(bool enabled, std::string label)
    : enabled_(enabled),
      terminal_(isatty(STDOUT_FILENO) == 1 && !started_by_launcher()),
      label_(std::move(label)) {}

void Progress::update(const Reading& reading) {
  if (!enabled_ || reading.wall_seconds < due_) return;
  due_ = reading.wall_seconds + (terminal_ ? 0.2 : std::clamp(reading.wall_seconds / 5, 2.0, 60.0));
  // The pace of the recent past, since steps lengthen as the flow dies away.
  recent_.push_back(reading);
  while (recent_.size() > 2 && recent_.front().wall_seconds < 0.7 * reading.wall_seconds)
    recent_.pop_front();
  const double pace = (reading.done - recent_.front().done) /
                      (reading.wall_seconds - recent_.front().wall_seconds + 1e-9);
  const std::string text =
      fmt::format("{}t = {:.5g} s  solid {:.1f}%  step {}  dt = {:.2g} s  remaining {}", label_,
                  reading.time, 100 * reading.solid_fraction, reading.steps, reading.step_size,
                  pace > 0 ? format_duration((1 - reading.done) / pace) : "unknown");
  std::cout << (terminal_ ? "\r" + text + "\033[K" : text + "\n") << std::flush;
  line_open_ = terminal_;
}

void Progress::end_line() {
  if (line_open_) std::cout << std::endl;
  line_open_ = false;
}

void Progress::say(const std::string& text) {
  end_line();
  if (enabled_) std::cout << label_ + text + "\n" << std::flush;
}

}  // namespace ingot
