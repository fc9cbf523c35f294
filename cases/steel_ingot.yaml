# A round, tapered steel ingot of 3 t in a cast-iron mould, under an insulating hot top
# `concentration` is that of carbon. The presets name their sources. All that is given here is illustrative:
# the shape, the arm spacing, the grains, the solid's density, the thermal expansion, the superheat, and every
# heat transfer coefficient and emissivity. Trust its segregation only in sign and trend: that of carbon, averaged
# over drilled samples, differs by 16% on a grid half as fine.
alloy:
  preset: low_alloy_steel
  thermal_expansion: 1e-4  # with the preset's 2e-4, thermal and solutal buoyancy all but cancel in the mush
  dendrite_arm_spacing: 0.5 mm
  density: {solid: 7490, liquid: 7340}
  grains: {number: 1e9, packing: 0.4, columnar_gradient: 1000}
domain:
  geometry: axisymmetric
  size: [0.42, 2.1]
  cells: [84, 280]
regions:
  - name: air
    thermal: &air {type: radiation, emissivity: 0.8, h: 10, ambient: 25}
  - name: mould
    material: cast_iron
    temperature: 80
    shape: {polygon: [[0, 0], [0.38, 0], [0.42, 1.695], [0.42, 2.1], [0, 2.1]]}
  - name: hot_top
    material: insulation
    temperature: 80
    shape: {box: {from: [0, 1.695], to: [0.31, 2.1]}}
  - name: ingot
    material: alloy
    shape: {polygon: [[0, 0.21], [0.24, 0.21], [0.3, 1.695], [0.26, 1.695], [0.25, 2.04], [0, 2.04]]}
interfaces:  # the gap opens as the shell forms
  - {between: [alloy, cast_iron], h: {liquid_fraction: [[0, 300], [1, 1500]]}, emissivity: 0.6}
initial:
  temperature: 1535
boundaries:
  x_max: {thermal: *air}
  y_min: {thermal: {type: convection, h: 20, ambient: 25}}
  y_max: {thermal: *air}
solver:
  preset: fast
output:
  interval: auto
  probes:
    centre: [0, 1]
    hot_top: [0, 1.85]
    mould: [0.33, 1]
  lines:
    axis: {from: [0, 0.21], to: [0, 2.04]}
