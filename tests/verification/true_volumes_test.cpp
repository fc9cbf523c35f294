// Cells that a surface cuts: nothing should depend on where the grid falls.
#include <fmt/format.h>

#include "observe/survey.hpp"
#include "support/advice.hpp"
#include "support/fixtures.hpp"

namespace ingot::test {
namespace {

/// A shape of metal in a mould, on a grid of the unit box.
struct Casting {
  Casting(Domain domain, const SharedShape& shape, MPI_Comm comm = PETSC_COMM_WORLD)
      : grid(comm, std::move(domain)),
        regions(grid, {{}, {nullptr, Role::mould}, {shape, Role::metal}}) {}

  [[nodiscard]] double volume() const {
    return regions.metal_volume() * regions.cells().mean_volume;
  }

  Grid grid;
  RegionMap regions;
};

Domain unit_box(int dim, int cells, double grading) {
  Domain domain;
  domain.dim = dim;
  for (int axis = 0; axis < dim; ++axis) domain.faces[axis] = graded_faces(1, cells, grading);
  return domain;
}

std::vector<Point> turned_square(const Point& centre, double side, double angle) {
  std::vector<Point> corners;
  for (int corner = 0; corner < 4; ++corner) {
    const double toward = angle + (0.25 + 0.5 * corner) * pi;
    corners.push_back(
        moved(centre, side / std::sqrt(2.0), {std::cos(toward), std::sin(toward), 0}));
  }
  return corners;
}

TEST(TrueVolumes, AreThoseOfTheShapes) {
  Random random(20);
  for (int trial = 0; trial < 24; ++trial) {
    const int dim = 2 + trial % 2;
    Domain domain = unit_box(dim, 16, trial % 3 == 0 ? 2 : 1);
    domain.axisymmetric = trial % 4 == 0;
    const auto near = [&](double place) {
      return Point{random.between(place - 0.05, place + 0.05),
                   random.between(place - 0.05, place + 0.05),
                   dim == 3 ? random.between(place - 0.05, place + 0.05) : 0};
    };
    const std::array shapes = {
        make_box(near(0.3), near(0.7), dim), make_sphere(near(0.5), random.between(0.25, 0.4), dim),
        dim == 3 ? make_cylinder(near(0.35), near(0.65), 0.2, dim)
                 : make_polygon(turned_square(near(0.5), 0.5, random.between(0, pi)))};
    for (const SharedShape& shape : shapes) {
      const Casting casting(domain, shape);
      const double exact = shape->measure(domain.axisymmetric).volume;
      EXPECT_NEAR(casting.volume() / exact, 1, 1e-3) << trial;
      EXPECT_NEAR(casting.regions.volume_of(2) / exact, 1, 1e-3) << trial;
      EXPECT_NEAR(casting.regions.metal_volume() + casting.regions.mould_volume(),
                  domain.cell_count(), 1e-9 * domain.cell_count());
    }
  }
}

TEST(TrueVolumes, ABoxHasItsExactVolumeAndArea) {
  for (const int dim : {2, 3}) {
    Domain domain = unit_box(dim, 9, 1);
    domain.axisymmetric = dim == 2;
    const SharedShape shape = make_box({0.271, 0.18, 0.39}, {0.62, 0.83, 0.715}, dim);
    const Casting casting(domain, shape);
    const Measure exact = shape->measure(domain.axisymmetric);
    const Measure found = survey_regions(casting.regions)[2].left;
    EXPECT_NEAR(found.volume / exact.volume, 1, 1e-12);
    EXPECT_NEAR(found.area / exact.area, 1, 1e-7);
  }
}

// Their sides are ten cells long. Plain staircases are up to 9% short.
TEST(TrueVolumes, TurnedEdgesKeepTheirArea) {
  Random random(21);
  for (int trial = 0; trial < 20; ++trial) {
    std::vector<Point> corners = turned_square(
        {random.between(0.45, 0.55), random.between(0.45, 0.55), 0}, 0.5, random.between(0, pi));
    corners.resize(3 + trial % 2);
    const SharedShape shape = make_polygon(corners);
    const Casting casting(unit_box(2, 20, 1), shape);
    EXPECT_NEAR(survey_regions(casting.regions)[2].left.area / shape->measure(false).area, 1, 0.025)
        << trial;
  }
}

// The plane of the slope meets that of the base, but the slope itself ends before.
TEST(TrueVolumes, ABaseIsNotStretchedToAnEdgeThatIsNotThere) {
  for (const double shift : {0.0, 0.01, 0.02, 0.03, 0.04}) {
    std::vector<Point> outline = {{0.1, 0.21}, {0.9, 0.21},  {0.9, 0.31},
                                  {0.5, 0.31}, {0.42, 0.43}, {0.1, 0.43}};
    for (Point& corner : outline) corner[0] += shift;
    const Casting casting(unit_box(2, 20, 1), make_polygon(outline));
    for (const Contact& contact : casting.regions.contacts()) {
      if (contact.axis == 1 && casting.regions.is_metal(contact.cells[1])) {
        EXPECT_EQ(contact.stretch, 1) << shift;
      }
    }
  }
}

TEST(TrueVolumes, AreTheSameOnAnyRanks) {
  const SharedShape ball = make_sphere({0.47, 0.52, 0.5}, 0.33, 3);
  const auto all_of = [&](MPI_Comm comm) {
    const Casting casting(unit_box(3, 9, 1), ball, comm);
    const Metric& cells = casting.regions.cells();
    Field sum(casting.grid.layout());
    for_each_cell(casting.grid.layout().rows(), [&](Index n, const Triple& cell) {
      sum[n] = cells.volume.at(cell);
      for (int axis = 0; axis < 3; ++axis) sum[n] += (axis + 1) * cells.area[axis].at(cell);
    });
    return gather(casting.grid, sum);
  };
  EXPECT_LT(largest_difference(all_of(PETSC_COMM_SELF), all_of(PETSC_COMM_WORLD)), 1e-11);
}

/// When aluminium at its melting point has frozen in sand.
double freezing_time_in_sand(const std::string& domain, const Settings& shapes,
                             const Settings& more = {}) {
  const std::string text = R"(
alloy: {density: 2380, specific_heat: 1100, conductivity: 200, latent_heat: 3.97e5, viscosity: 1.3e-3,
        thermal_expansion: 0, dendrite_arm_spacing: 1e-4, melting_point: 660, concentration: 0}
gravity: 0
materials: {sand: {density: 1500, specific_heat: 1100, conductivity: 0.6}}
solver: {preset: fast})";
  std::string regions = "regions=[{material: sand}";
  for (const std::string& shape : shapes) regions += ", {material: alloy, shape: " + shape + "}";
  Simulation simulation(
      PETSC_COMM_WORLD,
      parse_case(text, "plate", Settings{"domain=" + domain, regions + "]"} + more));
  run_to_end(simulation);
  return simulation.clock().time;
}

/// It is exact for a plate that stays at its melting point.
double chvorinovs_time(double thickness) {
  return pi / 4 * std::pow(2380 * 3.97e5 * thickness / 2 / (660 - 25), 2) / (0.6 * 1500 * 1100);
}

// The cells are 2 mm wide.
TEST(CutWalls, APlateFreezesInChvorinovsTimeWhereverTheGridFalls) {
  for (const auto& [thickness, bound] : {std::pair{0.004, 0.1}, {0.0062, 0.05}, {0.02, 0.02}}) {
    for (const double from : {0.06, 0.0604, 0.0609, 0.0611, 0.0616}) {
      const double found = freezing_time_in_sand(
          "{size: [0.14, 0.002], cells: [70, 1]}",
          {fmt::format("{{box: {{from: [{}, 0], to: [{}, 0.002]}}}}", from, from + thickness)});
      EXPECT_NEAR(found / chvorinovs_time(thickness), 1, bound) << thickness << " from " << from;
    }
  }
}

// The plate winds round a box that is periodic both ways.
TEST(CutWalls, AndAtAnySlope) {
  const Settings endless = {
      "boundaries={x_min: &round {flow: periodic}, x_max: *round, y_min: *round, y_max: *round}"};
  for (const auto& [thickness, bound] : {std::pair{0.004, 0.1}, {0.02, 0.02}}) {
    for (const auto& [wide, high] : {std::pair{0.8, 0.1}, {0.26, 0.11}, {0.14, 0.14}}) {
      const double rise = thickness * std::hypot(wide, high) / wide;
      Settings strips;
      for (const double foot : {0.0307 - high, 0.0307}) {
        strips.push_back(fmt::format("{{polygon: [[0, {0}], [{4}, {1}], [{4}, {2}], [0, {3}]]}}",
                                     foot, foot + high, foot + high + rise, foot + rise, wide));
      }
      const std::string domain = fmt::format("{{size: [{}, {}], cells: [{:.0f}, {:.0f}]}}", wide,
                                             high, wide / 0.002, high / 0.002);
      EXPECT_NEAR(freezing_time_in_sand(domain, strips, endless) / chvorinovs_time(thickness), 1,
                  bound)
          << thickness << " at " << high / wide;
    }
  }
}

// A pure metal's surface is solid from the start, so the table's lowest h holds throughout, and the
// plate loses its latent heat through that and its shell in series.
TEST(CutWalls, ATableOverLiquidFractionSeesTheSurface) {
  const char* table = "{liquid_fraction: [[0, 400], [1, 1500]]}";
  const double half = 0.002;
  const double exact = 2439 * 396000.0 * half * (1 / 400.0 + half / (2 * 208)) / (660.37 - 25);
  for (const std::string& cooler :
       {fmt::format("regions=[{{thermal: {{type: convection, h: {}, ambient: 25}}}}", table),
        std::string("regions=[{material: sink, temperature: 25}")}) {
    for (const double from : {0.004, 0.0045, 0.0049}) {
      const bool gap = cooler.find("sink") != std::string::npos;
      Settings settings = {fmt::format(
          "{}, {{material: alloy, shape: {{box: {{from: [{}, 0], to: [{}, 0.002]}}}}}}]", cooler,
          from, from + 2 * half)};
      if (gap) {
        settings.emplace_back(
            "materials.sink={density: 1e5, specific_heat: 1e5, conductivity: 1e4}");
        settings.push_back(fmt::format("interfaces=[{{between: [alloy, sink], h: {}}}]", table));
      }
      Simulation simulation(PETSC_COMM_WORLD, parse_case(R"(
alloy: {preset: Al-4.5Cu, concentration: 0}
gravity: 0
initial: {temperature: 660.37}
domain: {size: [0.014, 0.002], cells: [7, 1]}
solver: {preset: fast})",
                                                         "plate", settings));
      run_to_end(simulation);
      EXPECT_NEAR(simulation.clock().time / exact, 1, 0.02) << cooler << " from " << from;
    }
  }
}

TEST(CutWalls, ARoundBarOfTenCellsFreezesOnTimeInSand) {
  for (const double radius : {0.01, 0.0109, 0.0111}) {
    const auto freezing_time = [&](int cells) {
      Simulation simulation(PETSC_COMM_WORLD, parse_case(fmt::format(R"(
alloy: {{preset: Fe-C}}
gravity: 0
initial: {{temperature: 1550}}
domain: {{geometry: axisymmetric, size: [0.05, 0.002], cells: [{}, 1]}}
regions: [{{material: silica_sand}}, {{material: alloy, shape: {{box: {{from: [0, 0], to: [{}, 0.002]}}}}}}]
solver: {{preset: fast}})",
                                                                     cells, radius),
                                                         "bar", {}));
      run_to_end(simulation);
      return simulation.clock().time;
    };
    EXPECT_NEAR(freezing_time(25) / freezing_time(500), 1, 0.02) << radius;
  }
}

// Between walls at T = 1 and 0 that lie a distance 1 apart, v = x (1 - x) (1 - 2 x) / 12.
TEST(CutWalls, MeltSticksAtTheTrueWall) {
  for (const double from : {0.07, 0.08, 0.12}) {
    const auto wall = [](const char* name, double low, double high, int value) {
      return fmt::format(
          "{{name: {}, thermal: {{type: temperature, value: {}}}, shape: {{box: {{from: [{}, -1], "
          "to: [{}, 2]}}}}}}",
          name, value, low, high);
    };
    Simulation simulation(
        PETSC_COMM_WORLD,
        unit_melt(1, 1,
                  {"domain={size: [1.2, 1], cells: [24, 2]}", "time={end: 5, step: 0.1}",
                   "boundaries={y_min: {flow: periodic}, y_max: {flow: periodic}}", "output={}",
                   fmt::format("regions=[{}, {}]", wall("hot", 0, from, 1),
                               wall("cold", from + 1, 1.2, 0))}));
    run_to_end(simulation);
    const Samples speeds = gather(simulation.grid(), simulation.state().velocity[1]);
    const auto [down, up] = std::ranges::minmax(speeds);
    EXPECT_NEAR((up - down) / 2 * 72 * std::sqrt(3.0), 1, 0.03) << from;
  }
}

// Far from the ends of a long cooled wall, the melt runs along the isotherms and changes nothing.
TEST(CutWalls, ASlopingWallHasNoBeads) {
  Simulation simulation(
      PETSC_COMM_WORLD,
      small_cavity({"domain={size: [0.07, 0.2], cells: [28, 80]}", "initial.temperature=225",
                    "boundaries={}", "time.end=100",
                    R"(regions=[{name: air, thermal: {type: convection, h: 400, ambient: 25},
                        shape: {polygon: [[0.05, 0], [0.07, 0], [0.07, 0.2], [0.066, 0.2]]}}])"}));
  run_to_end(simulation);
  const Samples found = gather(simulation.grid(), simulation.state().concentration);
  for (std::size_t row = 20; row < 56; ++row) {
    const auto last = static_cast<std::size_t>(20 + 0.08 * (static_cast<double>(row) + 0.5) - 0.5);
    for (const std::size_t column : {last - 1, last})
      EXPECT_NEAR(found[28 * row + column], 10, 0.1) << row;
  }
}

// The draft of a round ingot leaves a step every 29 cells, where the outer cell is half as thick.
TEST(CutWalls, NorHasASlightDraft) {
  Simulation simulation(
      PETSC_COMM_WORLD,
      small_cavity({"alloy={preset: low_alloy_steel}", "initial.temperature=1560", "boundaries={}",
                    "domain={geometry: axisymmetric, size: [0.05, 0.2], cells: [25, 100]}",
                    "time.end=20",
                    R"(regions=[{thermal: {type: convection, h: 1200, ambient: 25},
                        shape: {polygon: [[0.0405, 0], [0.05, 0], [0.05, 0.2], [0.0475, 0.2]]}}])"}));
  run_to_end(simulation);
  const Samples found = gather(simulation.grid(), simulation.state().concentration);
  for (std::size_t row = 20; row < 85; ++row) {
    const auto last =
        static_cast<std::size_t>(20.25 + 0.035 * (static_cast<double>(row) + 0.5) - 0.5);
    EXPECT_NEAR(found[25 * row + last] / 0.36, 1, 0.007) << row;
  }
}

// The cell whose centre is nearest to the wall is the coldest, and holds the richest liquid of all.
TEST(CutWalls, TheColdestCellOfASlopingWallIsNoLeanSpot) {
  constexpr double width = 0.0025;
  constexpr double slope = 0.51;
  const double foot = 30.501 * width - slope * 30.5 * width;  // just past the centre of (30, 30)
  Simulation simulation(
      PETSC_COMM_WORLD,
      small_cavity({"domain={size: [0.12, 0.15], cells: [48, 60]}", "initial.temperature=225",
                    "boundaries={}", "time.end=40", "gravity=[-4.457, -8.739]",
                    fmt::format(
                        R"(regions=[{{name: air, thermal: {{type: convection, h: 400, ambient: 25}},
                           shape: {{polygon: [[{}, 0], [0.12, 0], [0.12, 0.15], [{}, 0.15]]}}}}])",
                        foot, foot + slope * 0.15)}));
  run_to_end(simulation);
  const Samples found = gather(simulation.grid(), simulation.state().concentration);
  EXPECT_NEAR(found[48 * 30 + 30], 10, 0.1);
}

TEST(CutWalls, UndampedBeadsThatRivalTheSegregationEarnAWarning) {
  const auto advice_with = [](double top, const char* numerics = "numerics.channel_width=0") {
    return advice_on(small_cavity(
        {"domain={size: [0.03, 0.06], cells: [12, 24]}", "alloy={preset: Al-4.5Cu}",
         "initial.temperature=680", "boundaries={}", numerics,
         fmt::format(R"(regions=[{{name: air, thermal: {{type: convection, h: 2000, ambient: 25}},
            shape: {{polygon: [[0.021, 0], [0.03, 0], [0.03, 0.06], [{}, 0.06]]}}}}])",
                     top)}));
  };
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "beads", advice_with(0.028));
  EXPECT_PRED_FORMAT2(testing::IsNotSubstring, "beads", advice_with(0.021));
  EXPECT_PRED_FORMAT2(testing::IsNotSubstring, "beads", advice_with(0.0212));  // it has no step
  EXPECT_PRED_FORMAT2(testing::IsNotSubstring, "beads", advice_with(0.028, "numerics={}"));
}

}  // namespace
}  // namespace ingot::test
