#pragma once

#include <deque>
#include <string>

namespace ingot {

/// Such as 42s, 3m05s or 2h10m.
std::string format_duration(double seconds);

/// One line that rewrites itself on a terminal; plain lines at growing intervals anywhere else.
class Progress {
 public:
  /// `label` starts every line.
  Progress(bool enabled, std::string label);
  ~Progress() { end_line(); }
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  struct Reading {
    double wall_seconds, time, step_size, solid_fraction;
    long steps;
    double done;  ///< from 0 to 1
  };
  void update(const Reading& reading);

  /// A line of its own.
  void say(const std::string& text);

 private:
  void end_line();

  bool enabled_;
  bool terminal_;
  bool line_open_ = false;
  double due_ = 0;
  std::string label_;
  std::deque<Reading> recent_;
};

}  // namespace ingot
