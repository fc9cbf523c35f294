#include "support/alloys.hpp"

#include <fmt/format.h>

namespace ingot::test {
namespace {

std::string random_microsegregation(Random& random) {
  if (random.chance(0.3)) return fmt::format("{{back_diffusion: {}}}", random.log_between(0.01, 3));
  return random.chance(0.5) ? "lever" : "scheil";
}

}  // namespace

Settings random_solutes(Random& random) {
  Settings settings = {"alloy={preset: Sn-10Pb}", "alloy.eutectic_temperature=170"};
  const bool eutectic = random.chance(0.6);
  if (!eutectic) settings.pop_back();
  const int count = 1 + random.below(6);
  for (int n = 0; n < count; ++n) {
    double partition =
        random.chance(0.25) ? random.between(1, 2) : random.between(eutectic ? 0 : 0.6, 1);
    if (eutectic && random.chance(0.15)) partition = 0;
    settings.push_back(
        fmt::format("alloy.solutes.S{}={{concentration: {}, partition_coefficient: {}, "
                    "liquidus_slope: {}, solutal_expansion: {}, microsegregation: {}}}",
                    n, random.between(0.5, 4) / count, partition,
                    (partition > 1 ? 1 : -1) * random.between(1, 3), random.between(-8e-3, 8e-3),
                    random_microsegregation(random)));
  }
  return settings;
}

Settings random_diagram(Random& random) {
  const bool rising = random.chance(0.3);
  const bool closed = rising || random.chance(0.3);
  const double start = rising ? 150 : 240;
  const double middle = random.between(180, 210);
  const double end = rising ? 240 : 150;
  const double liquid = random.between(20, 40);
  const double solid = liquid * (rising ? random.between(1.1, 1.8) : random.between(0.05, 0.7));
  const double step = random.chance(0.5) ? 1.3 : 1;
  return {"alloy={preset: Sn-10Pb}",
          fmt::format("alloy.phase_diagram.liquidus=[[0, {}], [{}, {}], [{}, {}]]", start, liquid,
                      middle, closed ? 100 : 60, end),
          fmt::format("alloy.phase_diagram.solidus=[[0, {0}], [{1}, {2}], [{3}, {2}], [{4}, {5}]]",
                      start, solid, middle, solid * step, closed ? 100 : 45, end),
          fmt::format("alloy.concentration={}", random.between(1, 55)),
          "alloy.microsegregation=" + random_microsegregation(random)};
}

Settings random_curve(Random& random) {
  std::string rows;
  double temperature = random.between(210, 240);
  for (double fraction = 1; fraction > 0; fraction -= random.between(0.05, 0.4)) {
    rows += fmt::format("[{}, {}],", temperature, fraction);
    if (random.chance(0.7)) temperature -= random.log_between(0.01, 10);
  }
  return {"alloy={preset: Sn-10Pb}", "alloy.freezing_path=[" + rows + "]"};
}

}  // namespace ingot::test
