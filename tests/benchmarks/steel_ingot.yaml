# Half of a plane steel ingot, 2 m tall, cooled through its side and base
# The properties are round, illustrative values for a carbon steel: the case serves for timing.
alloy:
  density: 7000
  specific_heat: 700
  conductivity: 30
  latent_heat: 2.7e5
  viscosity: 5e-3
  thermal_expansion: 1e-4
  solutal_expansion: 1.4e-2
  dendrite_arm_spacing: 0.5 mm
  melting_point: 1536
  eutectic_concentration: 4.3
  partition_coefficient: 0.34
  liquidus_slope: -80
  concentration: 0.36 wt%
domain:
  size: [0.3, 2]
  cells: [30, 160]
initial:
  temperature: 1515
boundaries:
  x_min: {flow: symmetry}
  x_max: {thermal: &mould {type: convection, h: 300, ambient: 25}}
  y_min: {thermal: *mould}
numerics:
  convection: upwind  # as the baseline has by default
solver:
  preset: fast
output:
  interval: never
