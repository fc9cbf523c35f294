// What the stages need to know of a case.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>

#include "alloy/closure.hpp"
#include "alloy/grain_law.hpp"
#include "alloy/material.hpp"
#include "grid/region_map.hpp"
#include "scheme/conditions.hpp"
#include "scheme/sources/source_data.hpp"
#include "scheme/variant.hpp"

namespace ingot {

struct Numerics {
  Variant scheme = large_step_scheme;
  bool second_order = false;              ///< else upwind convection
  bool minimal_model = false;             ///< the momentum equation with liquid-fraction factors
  std::optional<double> channel_width{};  ///< the least; empty for one cell, and 0 for none
  bool eddy_viscosity = false;
  bool fronts_within_cells = true;  ///< see FrontDepths and FreezingLag
};

/// A value over the box. It may throw an Error, on one rank alone.
using Profile = std::function<double(const Point&)>;

struct InitialCondition {
  enum class Perturbation { none, centerline, random };
  double temperature = 0;       ///< with a profile, about its highest
  double unfrozen = 1;          ///< on an isothermal plateau, the share of it that is still liquid
  Profile temperature_profile;  ///< empty where uniform
  std::array<Profile, most_solutes> concentration_profiles;
  Perturbation perturbation = Perturbation::none;
  double amplitude = 0;  ///< relative to the concentration; in kelvin for a pure metal
  std::uint64_t seed = 1;
};

struct Region : Body {
  std::string name = "alloy";
  std::string material = "alloy";  ///< empty if it is outside
  Conductor solid{};               ///< of a mould
  ThermalCondition surface{};      ///< of one that is outside
  Profile temperature{};           ///< at the start; empty for metal that starts like the rest
};

struct Model {
  Material material;
  std::shared_ptr<const Closure> closure;
  Point gravity{};
  Walls walls;
  Numerics numerics;
  std::vector<Region> regions =
      std::vector<Region>(1);                ///< the first is the alloy that nothing covers
  std::vector<Interface> interfaces{};       ///< later ones replace earlier ones
  double pull = 0;                           ///< the speed at which the solid moves down
  std::shared_ptr<const GrainLaw> grains{};  ///< null if all solid is fixed
  std::vector<SourceData> sources{};  ///< those that a case lists, then its exothermic materials
  bool swirls = false;                ///< whether an axisymmetric melt is turned about its axis

  template <class Kind>
  [[nodiscard]] bool has_source() const {
    return std::ranges::any_of(sources, [](const SourceData& source) {
      return std::holds_alternative<Kind>(source.kind);
    });
  }
  /// Null unless the region is exothermic.
  [[nodiscard]] const ExothermicData* burning_of(int region) const {
    for (const SourceData& source : sources) {
      const auto* law = std::get_if<ExothermicData>(&source.kind);
      if (law != nullptr && std::ranges::count(source.place.regions, region) > 0) return law;
    }
    return nullptr;
  }
  /// Whether a source may ever heat, or with a negative sign cool.
  [[nodiscard]] bool heats(double sign) const {
    return std::ranges::any_of(sources,
                               [&](const SourceData& source) {
                                 const auto* heat = std::get_if<HeatData>(&source.kind);
                                 return heat != nullptr && heat->strength.reaches(sign);
                               }) ||
           (sign > 0 && has_source<ExothermicData>());
  }
  [[nodiscard]] bool is_forced() const { return std::ranges::any_of(sources, &SourceData::pushes); }
  /// Whether gravity or a source can set the melt in motion.
  [[nodiscard]] bool drives_flow() const { return gravity != Point{} || is_forced(); }
  [[nodiscard]] bool releases_heat() const { return heats(1) || heats(-1); }

  /// Whether structure in the mush that is finer than the channel width is held down.
  [[nodiscard]] bool limits_channels() const {
    return numerics.second_order && numerics.channel_width != 0 && material.has_solute();
  }
  /// Whether cells exchange mass.
  [[nodiscard]] bool feeds() const { return material.shrinks() || pull > 0; }
  [[nodiscard]] bool has_opening() const {
    return std::ranges::any_of(walls, [](const Wall& wall) {
      return wall.inlet.open ||
             std::ranges::any_of(wall.patches, [](const Patch& patch) { return patch.inlet.open; });
    });
  }

  [[nodiscard]] std::size_t patch_count() const {
    std::size_t count = 0;
    for (const Wall& wall : walls) count += wall.patches.size();
    return count;
  }

  [[nodiscard]] std::vector<Body> bodies() const { return {regions.begin(), regions.end()}; }
  [[nodiscard]] bool has(Role role) const {
    return std::ranges::count(regions, role, &Region::role) > 0;
  }
};

/// The walls as the melt meets them: where it does not reach one, a mould stands in its place.
inline Walls walls_of_casting(const RegionMap& regions, const Model& model) {
  Walls walls = model.walls;
  for (int wall = 0; wall < 6; ++wall) {
    if (!regions.metal_reaches(wall)) walls[wall] = {};
  }
  return walls;
}

/// Calls `visit` with the condition of each wall, patch and surface of a region.
template <class AnyModel, class Visit>
void for_each_condition(AnyModel& model, Visit visit) {
  for (auto& wall : model.walls) {
    visit(wall.thermal);
    for (auto& patch : wall.patches) visit(patch.thermal);
  }
  for (auto& region : model.regions) visit(region.surface);
}

/// Calls `visit` with every h and emissivity, those of gaps included.
template <class AnyModel, class Visit>
void for_each_coefficient(AnyModel& model, Visit visit) {
  const auto visit_film = [&](auto& owner) {
    visit(owner.film.h);
    visit(owner.film.emissivity);
  };
  for_each_condition(model, visit_film);
  std::ranges::for_each(model.interfaces, visit_film);
}

/// Calls `visit` with the table of each source that has one.
template <class AnyModel, class Visit>
void for_each_source_table(AnyModel& model, Visit visit) {
  for (auto& source : model.sources) {
    if (auto* heat = std::get_if<HeatData>(&source.kind)) visit(heat->strength.table);
    if (auto* magnet = source.magnet()) visit(magnet->flux_density);
  }
}

/// The times of the corners of all tables over time, in order. There is always at least one.
inline std::vector<double> table_times(const Model& model) {
  std::vector<double> times;
  const auto add = [&](const Schedule& schedule) {
    for (const auto& point : schedule.corners()) times.push_back(point[0]);
  };
  for_each_condition(model, [&](const ThermalCondition& condition) { add(condition.value); });
  for_each_coefficient(model, add);
  for_each_source_table(model, add);
  std::sort(times.begin(), times.end());
  return times;
}

}  // namespace ingot
