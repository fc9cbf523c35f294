#include "petsc/stage_timer.hpp"

#include "petsc/check.hpp"

namespace ingot::petsc {

StageTimer::StageTimer(StageTimes& times, const char* name)
    : seconds_(times[name]), start_(MPI_Wtime()) {
  static std::map<std::string, PetscLogStage> stages;
  const auto [entry, is_new] = stages.try_emplace(name);
  if (is_new) check(PetscLogStageRegister(name, &entry->second));
  check(PetscLogStagePush(entry->second));
}

StageTimer::~StageTimer() {
  static_cast<void>(PetscLogStagePop());
  seconds_ += MPI_Wtime() - start_;
}

}  // namespace ingot::petsc
