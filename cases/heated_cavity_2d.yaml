# Natural convection in the heated square of de Vahl Davis at Ra 1e5, Pr 0.71
# Nothing freezes, and the numbers are dimensionless: gravity is Ra times Pr, and the column
# heat_flow_x_min of history.csv is the Nusselt number.
alloy:
  density: 1
  specific_heat: 1
  conductivity: 1
  viscosity: 0.71
  thermal_expansion: 1
  concentration: 0
  melting_point: -10
  latent_heat: 1
  dendrite_arm_spacing: 1e-3
domain:
  size: [1, 1]
  cells: [96, 96]
  grading: [{both: 6}, {both: 6}]
gravity: 0.71e5
initial:
  temperature: 0.5
boundaries:
  x_min:
    thermal: {type: temperature, value: 1}
  x_max:
    thermal: {type: temperature, value: 0}
time:
  end: steady
solver:
  preset: fast
output:
  interval: never
