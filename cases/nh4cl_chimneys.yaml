# Chimneys in ammonium chloride that is cooled from below
# The preset names its sources. The box, the temperatures and the disturbance are illustrative.
# The chimneys are not resolved: on a finer grid the sampled segregation changes by 32%.
alloy:
  preset: NH4Cl-water
domain:
  size: [60 mm, 60 mm]
  cells: [120, 120]
initial:
  temperature: 25
  perturbation: {type: random, amplitude: 1e-5}
boundaries:
  y_min:
    thermal: {type: temperature, value: -10}
time:
  end: 1200
solver:
  preset: fast
output:
  interval: 200
  lines:
    mush: {from: [0, 4 mm], to: [60 mm, 4 mm]}
