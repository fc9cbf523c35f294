#pragma once

#include <map>
#include <string>

namespace ingot::petsc {

/// Wall seconds by stage name.
using StageTimes = std::map<std::string, double, std::less<>>;

/// Charges its lifetime to the PETSc log stage `name` and to the same entry of `times`.
class StageTimer {
 public:
  StageTimer(StageTimes& times, const char* name);
  ~StageTimer();
  StageTimer(const StageTimer&) = delete;
  StageTimer& operator=(const StageTimer&) = delete;

 private:
  double& seconds_;
  double start_;
};

}  // namespace ingot::petsc
