#include "io/hdf5.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cmath>
#include <numeric>

#include "ingot/error.hpp"
#include "petsc/collective.hpp"

#ifndef H5_HAVE_PARALLEL
#error "ingot needs an HDF5 built with MPI"
#endif

namespace ingot {
namespace {

/// Room for headers, and for the block alignment of parallel writes.
constexpr std::size_t overhead_bytes = std::size_t{64} << 10;

/// A field is compressed if it has so many values, and this share of them repeat.
constexpr double least_compressed = 4096;
constexpr double least_repeats = 0.7;
/// Small chunks follow the metal closely, but every rank has to keep a list of all.
constexpr hsize_t least_chunk_side = 8;
constexpr double most_chunks = 4096;

void prepare_library() {
  // HDF5's exit handler crashes on a file that could not be closed, as after a full disk. Its file
  // locks fail on many cluster file systems, and files are only ever renamed into place.
  H5dont_atexit();
  setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

/// The dimensions of a dataset and of this rank's block in it, slowest first.
struct Slab {
  Slab() = default;
  Slab(const Grid& grid, int components) {
    for (int axis = grid.dim() - 1; axis >= 0; --axis) {
      add(grid.domain().cells(axis), grid.start()[axis], grid.layout().size()[axis]);
    }
    if (components > 1) add(components, 0, components);
  }
  void add(hsize_t all, hsize_t first, hsize_t own) {
    whole[rank] = all;
    start[rank] = first;
    count[rank++] = own;
  }
  [[nodiscard]] herr_t select_in(hid_t space) const {
    if (count[0] == 0) return H5Sselect_none(space);
    return H5Sselect_hyperslab(space, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr);
  }
  int rank = 0;
  std::array<hsize_t, 4> whole{}, start{}, count{};
};

bool mostly_repeats(const Grid& grid, std::span<const double> values, int components) {
  std::size_t repeats = 0;
  for (std::size_t n = components; n < values.size(); ++n) {
    const double change = values[n] - values[n - components];
    repeats += std::abs(change) > 0 ? 0 : 1;  // NaN counts too
  }
  std::array counts = {static_cast<double>(repeats), static_cast<double>(values.size())};
  sum_over_ranks(grid.comm(), counts);
  return counts[1] >= least_compressed && counts[0] > least_repeats * counts[1];
}

/// The least box within a rank's block that holds all which is not NaN. Its `start` counts from
/// that of the block.
template <class Value>
Slab filled_part(const Slab& block, int dim, std::span<const Value> values) {
  std::array<hsize_t, 3> low = {block.count[0], block.count[1], block.count[2]};
  std::array<hsize_t, 3> high{};
  const hsize_t components = block.rank > dim ? block.count[dim] : 1;
  const hsize_t length = block.count[dim - 1] * components;
  for (hsize_t row = 0; row * length < values.size(); ++row) {
    const auto own = values.subspan(row * length, length);
    const auto is_filled = [](Value value) { return !std::isnan(value); };
    const auto first = std::ranges::find_if(own, is_filled);
    if (first == own.end()) continue;
    const auto end = std::find_if(own.rbegin(), own.rend(), is_filled).base();
    const std::array across = {dim == 3 ? row / block.count[1] : row, row % block.count[1]};
    for (int axis = 0; axis < dim; ++axis) {
      const bool along = axis == dim - 1;
      low[axis] = std::min(low[axis], along ? (first - own.begin()) / components : across[axis]);
      high[axis] =
          std::max(high[axis], 1 + (along ? (end - own.begin() - 1) / components : across[axis]));
    }
  }
  Slab part = block;
  for (int axis = 0; axis < dim; ++axis) {
    part.start[axis] = low[axis];
    part.count[axis] = high[axis] - std::min(low[axis], high[axis]);
  }
  return part;
}

/// Chunks that are never written read as NaN, and take no room.
void ask_for_compression(hid_t creation, const Slab& slab, int dim, bool real) {
  std::array chunk = slab.whole;
  const auto side = static_cast<hsize_t>(std::pow(
      std::accumulate(chunk.begin(), chunk.begin() + dim, 1.0, std::multiplies()) / most_chunks,
      1.0 / dim));
  for (int axis = 0; axis < dim; ++axis)
    chunk[axis] = std::min(
        chunk[axis],
        std::max(side, dim == 3 ? least_chunk_side * (axis == 2 ? 2 : 1) : 8 * least_chunk_side));
  H5Pset_chunk(creation, slab.rank, chunk.data());
  H5Pset_shuffle(creation);
  H5Pset_deflate(creation, 1);
  const double nothing = NAN;
  if (real) H5Pset_fill_value(creation, H5T_NATIVE_DOUBLE, &nothing);
}

hid_t create_file(const Grid& grid, const fs::path& path) {
  const Hdf5Id access(H5Pcreate(H5P_FILE_ACCESS));
  H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);  // the first with header checksums
  if (size_of(grid.comm()) > 1) H5Pset_fapl_mpio(access, grid.comm(), MPI_INFO_NULL);
  return H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access);
}

hid_t open_file(const fs::path& path) {
  prepare_library();
  return H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT);
}

void require(bool sound, const std::string& what) {
  if (!sound) throw Error(Status::io_failure, what + " cannot be read");
}

void read_slab(hid_t file, const std::string& name, const Slab& slab, double* values) {
  const Hdf5Id dataset(H5Dopen2(file, name.c_str(), H5P_DEFAULT));
  const Hdf5Id in_file(H5Dget_space(dataset));
  const Hdf5Id in_memory(H5Screate_simple(slab.rank, slab.count.data(), nullptr));
  require(H5Sget_simple_extent_ndims(in_file) == slab.rank && slab.select_in(in_file) >= 0 &&
              H5Dread(dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, values) >= 0,
          name);
}

}  // namespace

void Hdf5Writer::write_draft(const Grid& grid, const fs::path& file, std::size_t bytes,
                             const std::function<void(Hdf5Writer&)>& fill) {
  prepare_library();
  const fs::path draft = draft_of(file);
  const auto agree = [&](bool failed) {
    if (max_over_ranks(grid.comm(), failed ? 1 : 0) == 0) return;
    throw Error(Status::io_failure, "cannot write " + file.string() + "; is the disk full?");
  };
  try {
    // MPI-IO handles a full disk badly, so find out beforehand.
    on_root(grid.comm(),
            [&] { File(draft, O_WRONLY | O_CREAT | O_TRUNC).reserve(bytes + overhead_bytes); });
    Hdf5Writer writer(grid, create_file(grid, draft));
    agree(writer.file_ < 0);
    fill(writer);
    writer.note(H5Fflush(writer.file_, H5F_SCOPE_LOCAL));
    writer.note(H5Fclose(writer.file_));
    agree(writer.failed_);
  } catch (const Error&) {
    if (rank_of(grid.comm()) == 0) unlink(draft.c_str());
    throw;
  }
}

template <class Value>
void Hdf5Writer::write_cells(const std::string& name, hid_t stored, hid_t given,
                             std::span<const Value> values, int components, bool compress) {
  Slab slab(grid_, components);
  const Hdf5Id in_file(H5Screate_simple(slab.rank, slab.whole.data(), nullptr));
  const Hdf5Id in_memory(H5Screate_simple(slab.rank, slab.count.data(), nullptr));
  const Hdf5Id creation(H5Pcreate(H5P_DATASET_CREATE));
  const Hdf5Id transfer(H5Pcreate(H5P_DATASET_XFER));
  compress = compress && H5Zfilter_avail(H5Z_FILTER_DEFLATE) > 0;
  // Blocks that are contiguous in the file gain nothing from being gathered into large buffers.
  if (compress ? size_of(grid_.comm()) > 1
               : !std::equal(slab.count.begin() + 1, slab.count.end(), slab.whole.begin() + 1))
    H5Pset_dxpl_mpio(transfer, H5FD_MPIO_COLLECTIVE);
  if (compress) {
    ask_for_compression(creation, slab, grid_.dim(), std::is_floating_point_v<Value>);
    const Slab part = filled_part(slab, grid_.dim(), values);
    note(part.select_in(in_memory));
    for (int axis = 0; axis < grid_.dim(); ++axis) slab.start[axis] += part.start[axis];
    slab.count = part.count;
  }
  const Hdf5Id dataset(
      H5Dcreate2(file_, name.c_str(), stored, in_file, H5P_DEFAULT, creation, H5P_DEFAULT));
  note(slab.select_in(in_file));
  if (max_over_ranks(grid_.comm(), slab.count[0] > 0 ? 1 : 0) > 0)
    note(H5Dwrite(dataset, given, in_memory, in_file, transfer, values.data()));
}

// HDF5 would convert each rank's numbers alone, and so could not compress them.
void Hdf5Writer::cells(const std::string& name, std::span<const double> values, int components,
                       Packing packing) {
  const bool compress = packing.compress && mostly_repeats(grid_, values, components);
  if (!packing.single)
    return write_cells(name, H5T_IEEE_F64LE, H5T_NATIVE_DOUBLE, values, components, compress);
  const std::vector<float> rounded(values.begin(), values.end());
  write_cells(name, H5T_IEEE_F32LE, H5T_NATIVE_FLOAT, std::span(rounded), components, compress);
}

void Hdf5Writer::cells(const std::string& name, std::span<const int> values) {
  write_cells(name, H5T_STD_I32LE, H5T_NATIVE_INT, values, 1,
              grid_.domain().cell_count() >= least_compressed);
}

void Hdf5Writer::from_root(const std::string& name, hid_t type, hsize_t count, const void* values) {
  const Hdf5Id space(H5Screate_simple(1, &count, nullptr));
  const Hdf5Id dataset(
      H5Dcreate2(file_, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
  if (rank_of(grid_.comm()) == 0)
    note(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values));
}

void Hdf5Writer::array(const std::string& name, std::span<const double> values) {
  from_root(name, H5T_NATIVE_DOUBLE, values.size(), values.data());
}

void Hdf5Writer::text(const std::string& name, const std::string& value) {
  from_root(name, H5T_NATIVE_UCHAR, value.size(), value.data());
}

void Hdf5Writer::attach(const std::string& owner, const char* name, hid_t type, const void* value) {
  const Hdf5Id space(H5Screate(H5S_SCALAR));
  const Hdf5Id object(H5Oopen(file_, owner.c_str(), H5P_DEFAULT));
  const Hdf5Id attribute(H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT));
  note(H5Awrite(attribute, type, value));
}

void Hdf5Writer::attribute(const std::string& owner, const char* name, double value) {
  attach(owner, name, H5T_NATIVE_DOUBLE, &value);
}

void Hdf5Writer::attribute(const std::string& owner, const char* name, std::uint64_t value) {
  attach(owner, name, H5T_NATIVE_UINT64, &value);
}

void Hdf5Writer::attribute(const std::string& owner, const char* name, const std::string& value) {
  const Hdf5Id type(H5Tcopy(H5T_C_S1));
  H5Tset_size(type, value.size() + 1);
  H5Tset_cset(type, H5T_CSET_UTF8);
  attach(owner, name, type, value.c_str());
}

Hdf5Reader::Hdf5Reader(const fs::path& file) : file_(open_file(file)) { require(file_ >= 0, "it"); }

void Hdf5Reader::cells(const Grid& grid, const std::string& name, std::span<double> values) const {
  read_slab(file_, name, Slab(grid, 1), values.data());
}

std::vector<double> Hdf5Reader::block(const std::string& name, int dim, const Triple& first,
                                      const Triple& count, std::optional<int> component) const {
  Slab slab;
  for (int axis = dim - 1; axis >= 0; --axis) slab.add(0, first[axis], count[axis]);
  if (component) slab.add(0, *component, 1);
  std::vector<double> values(Index{count[0]} * count[1] * count[2]);
  read_slab(file_, name, slab, values.data());
  return values;
}

std::size_t Hdf5Reader::bytes_of(const std::string& name) const {
  const Hdf5Id dataset(H5Dopen2(file_, name.c_str(), H5P_DEFAULT));
  return H5Tget_size(Hdf5Id(H5Dget_type(dataset)));
}

bool Hdf5Reader::has(const std::string& name) const {
  return H5Lexists(file_, name.c_str(), H5P_DEFAULT) > 0;
}

template <class Values>
Values Hdf5Reader::whole(const std::string& name, hid_t type) const {
  const Hdf5Id dataset(H5Dopen2(file_, name.c_str(), H5P_DEFAULT));
  const Hdf5Id space(H5Dget_space(dataset));
  const hssize_t count = H5Sget_simple_extent_npoints(space);
  require(count > 0 && count < (1 << 30), name);
  Values values(count, 0);
  require(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()) >= 0, name);
  return values;
}

std::vector<double> Hdf5Reader::array(const std::string& name) const {
  return whole<std::vector<double>>(name, H5T_NATIVE_DOUBLE);
}

std::string Hdf5Reader::text(const std::string& name) const {
  return whole<std::string>(name, H5T_NATIVE_UCHAR);
}

template <class Value>
Value Hdf5Reader::attribute(const std::string& owner, const char* name, hid_t type) const {
  const Hdf5Id found(H5Aopen_by_name(file_, owner.c_str(), name, H5P_DEFAULT, H5P_DEFAULT));
  const Hdf5Id space(H5Aget_space(found));
  Value value = 0;
  require(H5Sget_simple_extent_npoints(space) == 1 && H5Aread(found, type, &value) >= 0,
          std::string("the ") + name + " of " + owner);
  return value;
}

bool Hdf5Reader::has_attribute(const std::string& owner, const std::string& name) const {
  return H5Aexists_by_name(file_, owner.c_str(), name.c_str(), H5P_DEFAULT) > 0;
}

std::string Hdf5Reader::text_attribute(const std::string& owner, const std::string& name) const {
  if (!has_attribute(owner, name)) return "";
  const Hdf5Id found(H5Aopen_by_name(file_, owner.c_str(), name.c_str(), H5P_DEFAULT, H5P_DEFAULT));
  const Hdf5Id type(H5Aget_type(found));
  std::string value(H5Aget_storage_size(found), '\0');
  require(H5Tget_class(type) == H5T_STRING && H5Tis_variable_str(type) == 0 &&
              H5Aread(found, type, value.data()) >= 0,
          "the " + name + " of " + owner);
  return value.substr(0, value.find('\0'));
}

double Hdf5Reader::real_attribute(const std::string& owner, const char* name) const {
  return attribute<double>(owner, name, H5T_NATIVE_DOUBLE);
}

std::uint64_t Hdf5Reader::whole_attribute(const std::string& owner, const char* name) const {
  return attribute<std::uint64_t>(owner, name, H5T_NATIVE_UINT64);
}

}  // namespace ingot
