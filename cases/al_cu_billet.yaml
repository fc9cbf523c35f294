# A direct-chill billet of Al-4.5Cu, 200 mm across, with grains that settle in its sump
# The preset names its source. The grains, the casting speed and every heat transfer coefficient are illustrative.
# On a finer grid or with shorter time steps, the sampled segregation changes by a fifth, and that on the centre
# line by a seventh.
alloy:
  preset: Al-4.5Cu
  density: {solid: 2553, liquid: 2439}
  grains: {diameter: 75 um, packing: 0.3}
domain:
  geometry: axisymmetric
  origin: [0, -120 mm]
  size: [100 mm, 160 mm]
  cells: [80, 128]
pull: 1.5 mm/s
initial:
  temperature: 680
boundaries:
  y_max: {flow: open}
  x_max:
    patches:
      - {from: -40 mm, to: 0, thermal: {type: convection, h: {liquid_fraction: [[0, 150], [1, 1500]]}, ambient: 25}}
      - {from: -120 mm, to: -40 mm, thermal: {type: convection, h: 10000, ambient: 25}}
time:
  end: 400  # the metal passes through the box nearly four times
solver:
  preset: fast
output:
  interval: never
