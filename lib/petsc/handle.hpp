// Owners of PETSc objects, and scoped access to a vector's values.
#pragma once

#include <petscdm.h>
#include <petscksp.h>

#include <utility>

#include "petsc/check.hpp"

namespace ingot::petsc {

template <class T, PetscErrorCode (*Destroy)(T*)>
class Handle {
 public:
  Handle() = default;
  Handle(Handle&& other) noexcept : object_(std::exchange(other.object_, nullptr)) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(object_, other.object_);
    return *this;
  }
  ~Handle() { static_cast<void>(Destroy(&object_)); }

  operator T() const { return object_; }
  [[nodiscard]] PetscObject object() const { return reinterpret_cast<PetscObject>(object_); }

  /// Releases what is held and gives the address that a PETSc create function fills.
  T* out() {
    check(Destroy(&object_));
    return &object_;
  }

 private:
  T object_ = nullptr;
};

using OwnedDM = Handle<DM, DMDestroy>;
using OwnedKSP = Handle<KSP, KSPDestroy>;
using OwnedMat = Handle<Mat, MatDestroy>;
using OwnedVec = Handle<Vec, VecDestroy>;

template <class Value, PetscErrorCode (*Get)(Vec, Value**), PetscErrorCode (*Restore)(Vec, Value**)>
class View {
 public:
  explicit View(Vec vector) : vector_(vector) { check(Get(vector_, &values_)); }
  ~View() { static_cast<void>(Restore(vector_, &values_)); }
  View(const View&) = delete;
  View& operator=(const View&) = delete;
  [[nodiscard]] Value* data() const { return values_; }

 private:
  Vec vector_;
  Value* values_ = nullptr;
};

using ReadView = View<const PetscScalar, VecGetArrayRead, VecRestoreArrayRead>;
using WriteView = View<PetscScalar, VecGetArrayWrite, VecRestoreArrayWrite>;

}  // namespace ingot::petsc
