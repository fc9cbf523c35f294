// Surfaces of triangles, and files, for tests.
#pragma once

#include <filesystem>

#include "geometry/mesh/mesh.hpp"

namespace ingot::test {

/// With `bands` between its poles, and twice as many around.
Triangles sphere_mesh(const Point& centre, double radius, int bands);
Triangles box_mesh(const Point& low, const Point& high);

SharedShape closed(Triangles triangles);

std::string binary_stl(const Triangles& triangles, const std::string& title = "");
std::string ascii_stl(const Triangles& triangles);

/// A file of this process that is removed with it.
class ScratchFile {
 public:
  ScratchFile(const std::string& name, const std::string& bytes);
  ~ScratchFile() { std::filesystem::remove(path_); }
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  [[nodiscard]] std::string path() const { return path_; }

 private:
  std::filesystem::path path_;
};

}  // namespace ingot::test
