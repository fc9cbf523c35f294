#include "support/meshes.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <fstream>
#include <numbers>

namespace ingot::test {
namespace {

Vertex rounded(const Point& point) {
  return {static_cast<float>(point[0]), static_cast<float>(point[1]), static_cast<float>(point[2])};
}

}  // namespace

// As scripts make them: the seam and the poles close only to rounding.
Triangles sphere_mesh(const Point& centre, double radius, int bands) {
  const auto at = [&](int band, int sector) {
    const double down = std::numbers::pi * band / bands;
    const double round = std::numbers::pi * sector / bands;
    return rounded(moved(
        centre, radius,
        {std::sin(down) * std::cos(round), std::sin(down) * std::sin(round), std::cos(down)}));
  };
  Triangles triangles;
  for (int i = 0; i < bands; ++i) {
    for (int j = 0; j < 2 * bands; ++j) {
      triangles.push_back({at(i, j), at(i + 1, j), at(i + 1, j + 1)});
      triangles.push_back({at(i, j), at(i + 1, j + 1), at(i, j + 1)});
    }
  }
  return triangles;
}

Triangles box_mesh(const Point& low, const Point& high) {
  Triangles triangles;
  for (int axis = 0; axis < 3; ++axis) {
    for (const bool upper : {false, true}) {
      const auto at = [&](bool first, bool second) {
        Point corner = upper ? high : low;
        corner[(axis + 1) % 3] = ((upper ? first : second) ? high : low)[(axis + 1) % 3];
        corner[(axis + 2) % 3] = ((upper ? second : first) ? high : low)[(axis + 2) % 3];
        return rounded(corner);
      };
      triangles.push_back({at(false, false), at(true, false), at(true, true)});
      triangles.push_back({at(false, false), at(true, true), at(false, true)});
    }
  }
  return triangles;
}

SharedShape closed(Triangles triangles) {
  Mendings mendings;
  return make_mesh(std::make_shared<ClosedSurface>(close_surface(std::move(triangles), mendings)),
                   1, {});
}

std::string binary_stl(const Triangles& triangles, const std::string& title) {
  std::string bytes = title;
  bytes.resize(80, ' ');
  const auto count = static_cast<std::uint32_t>(triangles.size());
  bytes.append(reinterpret_cast<const char*>(&count), 4);
  for (const Triangle& triangle : triangles) {
    bytes.append(12, '\0').append(reinterpret_cast<const char*>(&triangle), 36).append(2, '\0');
  }
  return bytes;
}

std::string ascii_stl(const Triangles& triangles) {
  std::string text = "solid my vertex part\n";
  for (const Triangle& triangle : triangles) {
    text += "facet normal 0 0 0\nouter loop\n";
    for (const auto& [x, y, z] : triangle) text += fmt::format("vertex {} {} {}\n", x, y, z);
    text += "endloop\nendfacet\n";
  }
  return text + "endsolid my vertex part\n";
}

ScratchFile::ScratchFile(const std::string& name, const std::string& bytes)
    : path_(std::filesystem::temp_directory_path() / fmt::format("ingot-{}-{}", getpid(), name)) {
  std::ofstream(path_, std::ios::binary) << bytes;
}

}  // namespace ingot::test
