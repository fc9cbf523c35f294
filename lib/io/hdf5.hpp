// HDF5 files of cell fields, laid out ([nz,] ny, nx) whatever the ranks.
#pragma once

#include <hdf5.h>

#include <functional>
#include <optional>
#include <span>

#include "grid/grid.hpp"
#include "io/files.hpp"

namespace ingot {

/// Owns an HDF5 identifier of any kind.
class Hdf5Id {
 public:
  explicit Hdf5Id(hid_t id) : id_(id) {}
  Hdf5Id(const Hdf5Id&) = delete;
  Hdf5Id& operator=(const Hdf5Id&) = delete;
  ~Hdf5Id() {
    if (id_ >= 0) H5Idec_ref(id_);
  }
  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

/// How a field is stored.
struct Packing {
  bool single = false;  ///< in single precision
  /// Whether to compress it if most of its values repeat, or are NaN. Others hardly shrink, and
  /// would take ten times as long.
  bool compress = false;
};

/// Every call is collective. A failure is only noted, so that all ranks go through the same calls.
class Hdf5Writer {
 public:
  /// Writes the draft of `file` through `fill`. If anything fails on any rank, the draft is removed
  /// and all throw. `bytes` is at least the size of the data.
  static void write_draft(const Grid& grid, const fs::path& file, std::size_t bytes,
                          const std::function<void(Hdf5Writer&)>& fill);

  /// `values` are this rank's cells without ghosts, components fastest.
  void cells(const std::string& name, std::span<const double> values, int components = 1,
             Packing packing = {});
  /// These are compressed.
  void cells(const std::string& name, std::span<const int> values);
  /// The same on every rank.
  void array(const std::string& name, std::span<const double> values);
  void text(const std::string& name, const std::string& value);

  /// `owner` is a dataset, or "/".
  void attribute(const std::string& owner, const char* name, double value);
  void attribute(const std::string& owner, const char* name, std::uint64_t value);
  void attribute(const std::string& owner, const char* name, const std::string& value);

 private:
  Hdf5Writer(const Grid& grid, hid_t file) : grid_(grid), file_(file) {}
  void note(hid_t result) { failed_ = failed_ || result < 0; }
  template <class Value>
  void write_cells(const std::string& name, hid_t stored, hid_t given,
                   std::span<const Value> values, int components, bool compress);
  void from_root(const std::string& name, hid_t type, hsize_t count, const void* values);
  void attach(const std::string& owner, const char* name, hid_t type, const void* value);

  const Grid& grid_;
  hid_t file_;
  bool failed_ = false;
};

/// Each rank reads by itself, so a damaged file cannot leave ranks waiting for each other. Failures
/// are I/O Errors of that rank alone.
class Hdf5Reader {
 public:
  explicit Hdf5Reader(const fs::path& file);

  void cells(const Grid& grid, const std::string& name, std::span<double> values) const;
  /// The cells from `first` on, `count` along each of `dim` axes, of one component.
  [[nodiscard]] std::vector<double> block(const std::string& name, int dim, const Triple& first,
                                          const Triple& count, std::optional<int> component) const;
  [[nodiscard]] bool has(const std::string& name) const;
  /// Of each number of a dataset.
  [[nodiscard]] std::size_t bytes_of(const std::string& name) const;
  [[nodiscard]] std::vector<double> array(const std::string& name) const;
  [[nodiscard]] std::string text(const std::string& name) const;
  [[nodiscard]] bool has_attribute(const std::string& owner, const std::string& name) const;
  /// Empty if there is none.
  [[nodiscard]] std::string text_attribute(const std::string& owner, const std::string& name) const;
  [[nodiscard]] double real_attribute(const std::string& owner, const char* name) const;
  [[nodiscard]] std::uint64_t whole_attribute(const std::string& owner, const char* name) const;

 private:
  template <class Values>
  Values whole(const std::string& name, hid_t type) const;
  template <class Value>
  Value attribute(const std::string& owner, const char* name, hid_t type) const;

  Hdf5Id file_;
};

}  // namespace ingot
