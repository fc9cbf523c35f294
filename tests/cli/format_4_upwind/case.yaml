# The case as ingot resolved it. Running this file repeats the run.
alloy:
  preset: Al-4.5Cu
  density:
    solid: 2553
    liquid: 2439
  specific_heat:
    solid: 1167
    liquid: 1059
  conductivity: 150
  latent_heat: 396000
  viscosity: 0.003
  thermal_expansion: 0.00013
  solutal_expansion: -0.011
  dendrite_arm_spacing: 0.0001
  permeability_factor: 1
  melting_point: 660.37
  eutectic_concentration: 33.2
  partition_coefficient: 0.17
  liquidus_slope: -3.385
  concentration: 4.5
  liquid_diffusivity: 0
  microsegregation: scheil
domain:
  geometry: cartesian
  size: [0.05, 0.06]
  cells: [8, 8]
gravity: 9.81
initial:
  temperature: 680
boundaries:
  x_min:
    flow: symmetry
    thermal:
      type: adiabatic
  x_max:
    flow: no_slip
    thermal:
      type: adiabatic
  y_min:
    flow: no_slip
    thermal:
      type: adiabatic
  y_max:
    flow: no_slip
    thermal:
      type: convection
      h: 4000
      ambient: 25
materials:
  cast_iron:
    preset: cast_iron
    density: 7500
    specific_heat: 450
    conductivity: 50
regions:
  - name: die
    material: cast_iron
    temperature: 200
  - name: part
    material: alloy
    shape:
      box:
        from: [0, 0.014]
        to: [0.037, 0.06]
interfaces:
  - between: [alloy, die]
    h: 1500
    emissivity: 0
time:
  end: 20
  step: 1
  tolerance: 0.02
numerics:
  scheme: large_step
  convection: upwind
  channel_width: auto
  turbulence: none
  momentum: standard
solver:
  preset: fast
  options: ""
output:
  interval: 20
  times: []
  precision: double
  probes: {}
  lines: {}
  freezing_isotherm: auto
checkpoint:
  interval: never
  wall_interval: 900
