#pragma once

#include <cstdint>

#include "geometry/overlay.hpp"
#include "grid/metric.hpp"

namespace ingot {

enum class Role : std::uint8_t { metal, mould, outside };

/// Besides region 0, the alloy that nothing covers.
inline constexpr int most_regions = 250;

/// A surface within this share of a cell from a face is meant to be on it.
inline constexpr double on_the_face = 1e-4;

/// Of a cell. A layer that is thinner is the rounding between two shapes that end together.
inline constexpr double flush_share = 1e-3;

/// Normals whose cosine is over this belong to one smooth surface.
inline constexpr double smooth_cosine = 0.9;

/// What the grid needs to know of a region.
struct Body {
  SharedShape shape{};  ///< null for the whole box
  Role role = Role::metal;
};

/// A face between two regions that are not both metal.
struct Contact {
  int axis;
  Triple cell;                 ///< the one above it
  std::array<Index, 2> cells;  ///< below and above; one may be a ghost
  /// Those of the cells; but of two that are cut out, the one which the surface touches.
  std::array<int, 2> regions;
  std::array<double, 2> distance;  ///< from their centres to the true surface
  /// The true normal's component along the axis. With this weight, the faces of a staircase add up
  /// to the true area.
  double area_share;
  double offset;  ///< of the true surface from the face, along the axis
  Point normal;   ///< of the true surface
  /// How much more of the metal's surface the face stands for, beside an edge that is turned
  /// against the grid. That lies far from the cell's centre, so it does not help the heat to reach
  /// it.
  double stretch = 1;

  /// The true area for each unit of the face's.
  [[nodiscard]] double exposure() const { return area_share * stretch; }
};

/// Whether a surface with this normal crosses the grid lines.
inline bool is_sloping(const Point& normal) {
  return std::ranges::count_if(normal, [](double part) { return std::abs(part) > on_the_face; }) >
         1;
}

/// Whether a shape reaches beyond a wall of the box, other than the axis.
bool passes_wall(const Extent& extent, const Domain& domain, int wall);

/// The ways to the cells that share a face, an edge or a corner.
std::vector<Triple> ways_around(int dim);

/// The lines along `axis` through the centres of this rank's cells.
Lines own_lines(const Grid& grid, int axis);

/// The number of the one that passes through a cell.
std::size_t line_through(const Layout& layout, int axis, const Triple& cell);

/// The region of each cell: the last whose shape holds its centre. With only region 0, nothing is
/// stored for each cell.
class RegionMap {
 public:
  /// Collective. `bodies` begins with region 0.
  explicit RegionMap(const Grid& grid, const std::vector<Body>& bodies = {{}});

  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] bool is_plain() const { return regions_.empty(); }
  [[nodiscard]] int count() const { return static_cast<int>(shapes_.size()); }
  [[nodiscard]] std::span<const SharedShape> shapes() const { return shapes_; }

  /// Ghosts have theirs too. Unless the map is plain, one beyond a wall is `outside`.
  [[nodiscard]] int at(Index n) const { return is_plain() ? 0 : regions_[n]; }
  [[nodiscard]] Role role_of(int region) const { return roles_[region]; }
  [[nodiscard]] Role role(Index n) const { return roles_[at(n)]; }
  [[nodiscard]] bool is_metal(Index n) const { return role(n) == Role::metal; }
  /// Whether two regions are one, or both metal.
  [[nodiscard]] bool same_body(int one, int other) const {
    return one == other || (roles_[one] == Role::metal && roles_[other] == Role::metal);
  }
  /// The region whose shape is uppermost at a point, whatever the cells. A point on a surface
  /// goes to the metal, or else to a mould.
  [[nodiscard]] int at(const Point& point) const;

  /// The owned cells of metal; a row may have several runs of them.
  [[nodiscard]] Rows metal() const { return is_plain() ? Rows(grid_.layout().rows()) : metal_; }
  /// The same for one region that is not metal.
  [[nodiscard]] Rows runs(int region) const { return runs_[region]; }
  /// And for all moulds.
  [[nodiscard]] Rows moulds() const { return moulds_; }
  /// All that belong to an owned cell.
  [[nodiscard]] const std::vector<Contact>& contacts() const { return contacts_; }
  [[nodiscard]] bool touches_metal(const Contact& contact) const {
    return is_metal(contact.cells[0]) || is_metal(contact.cells[1]);
  }
  /// Whether the cell on one side of a contact is owned.
  [[nodiscard]] bool owns(const Contact& contact, int side) const {
    const int index = contact.cell[contact.axis] - 1 + side;
    return index >= 0 && index < grid_.layout().size()[contact.axis];
  }

  /// With their true volumes and areas.
  [[nodiscard]] const Metric& cells() const { return cells_; }
  /// Whether those differ from whole ones anywhere.
  [[nodiscard]] bool cuts_cells() const { return cuts_cells_; }
  /// Over all ranks, in m3.
  [[nodiscard]] double volume_of(int region) const { return volumes_[region]; }
  /// Over all ranks, in the units of Metric.
  [[nodiscard]] double metal_volume() const { return metal_volume_; }
  [[nodiscard]] double mould_volume() const { return mould_volume_; }
  /// The least box of cells that holds all metal, and the global indices of its first cell.
  [[nodiscard]] const Domain& casting() const { return casting_; }
  [[nodiscard]] const Triple& casting_start() const { return casting_start_; }
  [[nodiscard]] bool metal_reaches(int wall) const;

  /// The metal and the cells around it.
  [[nodiscard]] Layout around_metal() const;

 private:
  void classify(const Overlay& along_x);
  void find_runs();
  void find_contacts(const Overlay& overlay, int axis);
  void cut_cells();
  void measure();

  const Grid& grid_;
  std::vector<SharedShape> shapes_;
  std::array<Role, 256> roles_{};
  BasicField<std::uint8_t> regions_;
  std::vector<Row> metal_, moulds_;
  std::vector<std::vector<Row>> runs_;
  std::vector<Contact> contacts_;
  Metric cells_;
  bool cuts_cells_ = false;
  std::vector<double> volumes_;
  double metal_volume_;
  double mould_volume_ = 0;
  Domain casting_;
  Triple casting_start_{};
};

/// Collective. Copies the values in the metal, and gives the copy its ghosts at edges and corners
/// too.
void copy_with_corners(const RegionMap& regions, const Field& values, Field& copy);

/// Calls `visit(neighbour, axis, face)` for each cell of metal beside `cell`.
template <class Visit>
void for_each_neighbour(const RegionMap& regions, const Triple& cell, Visit visit) {
  const Layout& layout = regions.grid().layout();
  for (int wall = 0; wall < 2 * layout.dim(); ++wall) {
    const int axis = wall / 2;
    Triple face = cell;
    face[axis] += wall % 2;
    const Index other = layout.at(cell) + (2 * (wall % 2) - 1) * layout.stride(axis);
    if (regions.cells().conductance[axis].at(face) > 0 && regions.is_metal(other))
      visit(other, axis, face);
  }
}

}  // namespace ingot
