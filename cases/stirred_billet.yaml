# A round steel billet, 130 mm across, with a rotating stirrer on its strand
# The preset names its source. The casting speed, the stirrer, the electrical conductivity and every heat transfer
# coefficient are illustrative.
# Where the stirred melt sweeps the front it washes solute out of the mush, and leaves a lean ring: the white band.
# Its strength is not resolved: it lacks 2.5% of the nominal carbon here, and 3.4% on a grid 1.5 times as fine.
alloy:
  preset: Fe-C
  dendrite_arm_spacing: 0.2 mm
domain:
  geometry: axisymmetric
  origin: [0, -2.6]
  size: [65 mm, 2.6]
  cells: [52, 260]
pull: 0.6 m/min
initial:
  temperature: 1495
boundaries:
  y_max: {flow: open}
  x_max:
    patches:
      - {from: -0.7, to: 0, thermal: {type: convection, h: 1200, ambient: 30}}  # the mould
      - {from: -2.6, to: -0.7, thermal: {type: radiation, emissivity: 0.8, h: 400, ambient: 30}}  # sprays
sources:
  - rotating_field: {flux_density: 40 mT, frequency: 10, conductivity: 7.1e5}
    shape: {box: {from: [0, -1.0], to: [65 mm, -0.7]}}
numerics:
  turbulence: eddy_viscosity
solver:
  preset: fast
output:
  interval: never
