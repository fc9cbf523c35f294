# Half of a small block of superheated steel, whose melt sweeps a mush about one cell thick
alloy:
  preset: Fe-C
  thermal_expansion: 1e-4
  dendrite_arm_spacing: 0.3 mm
domain:
  size: [25 mm, 100 mm]
  cells: [20, 80]
initial:
  temperature: 1535
boundaries:
  x_min: {flow: symmetry}
  x_max:
    thermal: {type: convection, h: 2000, ambient: 80}
solver:
  preset: fast
output:
  interval: never
