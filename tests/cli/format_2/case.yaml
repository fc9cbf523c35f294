# The case as ingot resolved it. Running this file repeats the run.
alloy:
  preset: Sn-10Pb
  density: 7000
  specific_heat: 260
  conductivity: 55
  latent_heat: 61000
  viscosity: 0.001
  thermal_expansion: 6.0e-05
  solutal_expansion: -0.0053
  dendrite_arm_spacing: 6.5e-05
  permeability_factor: 1
  melting_point: 232
  eutectic_concentration: 38.1
  partition_coefficient: 0.0656
  liquidus_slope: -1.286
  concentration: 10
  liquid_diffusivity: 0
  microsegregation: lever
domain:
  size: [0.05, 0.06]
  cells: [4, 5]
gravity: 9.81
initial:
  temperature: 220
boundaries:
  x_min:
    flow: symmetry
    thermal:
      type: adiabatic
  x_max:
    flow: no_slip
    thermal:
      type: convection
      h: 400
      ambient: 25
  y_min:
    flow: no_slip
    thermal:
      type: adiabatic
  y_max:
    flow: no_slip
    thermal:
      type: adiabatic
time:
  end: 20
  step: 0.5
  tolerance: 0.02
numerics:
  scheme: published
  convection: upwind
  momentum: standard
solver:
  preset: direct
  options: ""
output:
  interval: 20
  times: []
  probes:
    E: [0.025, 0.03]
  lines: {}
  freezing_isotherm: auto
checkpoint:
  interval: never
  wall_interval: 900
