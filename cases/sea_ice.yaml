# Sea ice that grows at 6 cm a day, and drains most of its salt into the water beneath
# The preset names its sources; the tank and its cooling are illustrative. The brine channel is one cell wide, so
# the salt that the ice keeps changes by an eighth on a grid twice as fine.
alloy:
  preset: sea_water
domain:
  size: [40 mm, 400 mm]
  cells: [16, 64]
  grading: [1, {max: 12}]
initial:
  perturbation: {type: random, amplitude: 1e-4}
boundaries:
  x_min: {flow: symmetry}
  x_max: {flow: symmetry}
  y_max:
    thermal: {type: flux, value: -216}
time:
  end: 24 h
solver:
  preset: fast
output:
  interval: 1 h
