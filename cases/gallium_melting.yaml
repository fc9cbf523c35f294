# Gau and Viskanta's experiment: solid gallium melted from a hot side wall
alloy:
  preset: Ga
domain:
  size: [0.0889, 0.0635]
  cells: [140, 100]
initial:
  temperature: 28
boundaries:
  x_min:
    thermal: {type: temperature, value: 38}
  x_max:
    thermal: {type: temperature, value: 28}
time:
  end: 15 min
solver:
  preset: fast
output:
  interval: never
  times: [2 min, 3 min, 4.5 min, 6 min, 8 min, 10 min, 12.5 min]
  lines:
    bottom: {from: [0, 0], to: [0.0889, 0]}
    centre: {from: [0, 0.03175], to: [0.0889, 0.03175]}
    top: {from: [0, 0.0635], to: [0.0889, 0.0635]}
