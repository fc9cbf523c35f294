#include "io/checkpoint.hpp"

#include <fmt/format.h>

#include <bit>

#include "ingot/error.hpp"
#include "io/hdf5.hpp"
#include "petsc/collective.hpp"

namespace ingot {
namespace {

std::uint64_t stamp(std::uint64_t place, std::uint64_t bits) {
  return mix_bits(bits + mix_bits(place + 1));
}

std::uint64_t checksum(const std::string& text) {
  std::uint64_t sum = 0;
  for (std::size_t n = 0; n < text.size(); ++n)
    sum += stamp(n, static_cast<unsigned char>(text[n]));
  return sum;
}

/// A sum over cells, so it is the same however they are divided among ranks.
std::uint64_t checksum(const Grid& grid, const Field& field) {
  std::uint64_t sum = 0;
  for_each_cell(grid.layout().rows(), [&](Index n, const Triple& cell) {
    sum += stamp(grid.natural_index(cell), std::bit_cast<std::uint64_t>(field[n]));
  });
  static_cast<void>(MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, grid.comm()));
  return sum;
}

void require_match(std::uint64_t stored, std::uint64_t found, const std::string& name) {
  if (stored != found) throw Error(Status::io_failure, "the checksum of " + name + " is wrong");
}

}  // namespace

void write_checkpoint(const fs::path& folder, const Grid& grid, double time,
                      const std::string& header, const NamedFields& fields) {
  const fs::path file = folder / newest_checkpoint;
  const std::size_t bytes =
      8 * fields.size() * static_cast<std::size_t>(grid.domain().cell_count());
  Hdf5Writer::write_draft(grid, file, bytes + header.size(), [&](Hdf5Writer& out) {
    out.attribute("/", "format_version", checkpoint_format);
    out.attribute("/", "time", time);
    out.text("header", header);
    out.attribute("header", "checksum", checksum(header));
    std::vector<double> buffer(grid.layout().cells());
    for (const auto& [name, field] : fields) {
      pack(grid.layout().rows(), field->data(), buffer.data());
      out.cells(name, buffer);
      out.attribute(name, "checksum", checksum(grid, *field));
    }
  });
  on_root(grid.comm(), [&] {
    if (fs::exists(file)) {
      // A second name for the old file, where links exist, so that there is never no newest one.
      const fs::path previous = folder / previous_checkpoint;
      std::error_code no_links;
      fs::remove(previous);
      fs::create_hard_link(file, previous, no_links);
      if (no_links) fs::rename(file, previous);
    }
    publish(draft_of(file), file);
  });
}

std::string read_checkpoint_header(MPI_Comm comm, const fs::path& file) {
  return from_root(comm, [&] {
    const Hdf5Reader in(file);
    const std::uint64_t format = in.whole_attribute("/", "format_version");
    if (format > checkpoint_format) {
      throw Error(
          Status::bad_input,
          fmt::format(
              "{} has format version {}, and this ingot reads up to {}; use a later release",
              file.string(), format, checkpoint_format));
    }
    std::string header = in.text("header");
    require_match(in.whole_attribute("header", "checksum"), checksum(header), "the header");
    return header;
  });
}

std::uint64_t read_checkpoint_format(MPI_Comm comm, const fs::path& file) {
  return std::stoull(from_root(comm, [&] {
    return std::to_string(Hdf5Reader(file).whole_attribute("/", "format_version"));
  }));
}

bool checkpoint_has(MPI_Comm comm, const fs::path& file, const std::string& field) {
  return !from_root(comm, [&] { return Hdf5Reader(file).has(field) ? "it has" : ""; }).empty();
}

void read_checkpoint_fields(const fs::path& file, const Grid& grid, const NamedFields& fields) {
  std::vector<std::uint64_t> stored;
  together(grid.comm(), [&] {
    const Hdf5Reader in(file);
    std::vector<double> buffer(grid.layout().cells());
    for (const auto& [name, field] : fields) {
      in.cells(grid, name, buffer);
      unpack(grid.layout().rows(), buffer.data(), field->data());
      stored.push_back(in.whole_attribute(name, "checksum"));
    }
  });
  for (std::size_t n = 0; n < fields.size(); ++n) {
    require_match(stored[n], checksum(grid, *fields[n].second), fields[n].first);
  }
}

}  // namespace ingot
