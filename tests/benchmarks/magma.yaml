# A viscous silicate melt (Prandtl number 1e5) freezing on a side wall
# The properties are round, illustrative values: the case serves for timing.
alloy:
  density: 2600
  specific_heat: 1500
  conductivity: 1.5
  latent_heat: 5e5
  viscosity: 100
  thermal_expansion: 5e-5
  solutal_expansion: 1e-3
  dendrite_arm_spacing: 2 mm
  melting_point: 1391
  eutectic_concentration: 42
  partition_coefficient: 0.001
  liquidus_slope: -2.8
  concentration: 20
domain:
  size: [0.5, 0.5]
  cells: [64, 64]
initial:
  temperature: 1400
boundaries:
  x_min: {thermal: {type: temperature, value: 1200}}
time:
  end: 10 h
numerics:
  convection: upwind  # as the baseline has by default
solver:
  preset: fast
output:
  interval: never
