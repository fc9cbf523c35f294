#pragma once

#include "io/files.hpp"
#include "petsc/version.hpp"
#include "run/ledger.hpp"

namespace ingot {

struct Outcome {
  std::string status;  ///< finished, stopped or failed
  std::string reason;
  std::string signal{};
};

/// Collective. The text of summary.json; `traffic` is this rank's mean for a step.
std::string summary_json(Simulation& simulation, const Ledger& totals, const Outcome& outcome,
                         const petsc::Traffic& traffic);

/// The values of these top-level keys of a summary as text; empty where there is none.
std::vector<std::string> read_summary(const fs::path& file, const std::vector<std::string>& keys);

/// Such as "PETSc 3.18.5, HDF5 1.10.8".
std::string library_versions();

}  // namespace ingot
