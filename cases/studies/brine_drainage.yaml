# The salt that sea ice keeps, against its growth rate, its plate spacing and the grid
# Each rate is a third of the last, in a tank twice as large. Members are named for their rates, in cm a day.
base: sea_ice
x-rates:
  - &v20 {boundaries.y_max.thermal.value: -648, domain.size: [20 mm, 200 mm], time.end: 4 h, output.interval: 10 min}
  - &v2 {boundaries.y_max.thermal.value: -72, domain.size: [80 mm, 800 mm], time.end: 6 d, output.interval: 6 h}
  - &v07 {boundaries.y_max.thermal.value: -24, domain.size: [160 mm, 1.6 m], time.end: 36 d, output.interval: 36 h}
x-variants:
  - &wide {alloy.dendrite_arm_spacing: 1 mm}
  - &coarse {domain.cells: [8, 32]}
  - &fine {domain.cells: [32, 128]}
members:
  - {name: v20, set: *v20}
  - {name: v6}
  - {name: v2, set: *v2}
  - {name: v0.7, set: *v07}
  - {name: v20_1mm, set: {<<: [*v20, *wide]}}
  - {name: v6_1mm, set: *wide}
  - {name: v2_1mm, set: {<<: [*v2, *wide]}}
  - {name: v0.7_1mm, set: {<<: [*v07, *wide]}}
  - {name: v20_coarse, set: {<<: [*v20, *coarse]}}
  - {name: v6_coarse, set: *coarse}
  - {name: v2_coarse, set: {<<: [*v2, *coarse]}}
  - {name: v0.7_coarse, set: {<<: [*v07, *coarse]}}
  - {name: v20_fine, set: {<<: [*v20, *fine]}}
  - {name: v6_fine, set: *fine}
  - {name: v2_fine, set: {<<: [*v2, *fine]}}
  - {name: v0.7_fine, set: {<<: [*v07, *fine]}}
