# The SMACS benchmark: Pb-18Sn in the box of sn10pb_cavity; the enriched liquid rises
alloy:
  preset: Pb-18Sn
domain:
  size: [0.05, 0.06]  # the right half of the cavity
  cells: [150, 180]
boundaries:
  x_min: {flow: symmetry}
  x_max:
    thermal: {type: convection, h: 400, ambient: 25}
numerics:
  convection: upwind  # as in Feng et al., arXiv:2303.10783
solver:
  preset: fast
output:
  interval: 50
  times: [120]
  probes:
    E: [0.025, 0.03]
  lines:
    h30: {from: [0, 0.03], to: [0.05, 0.03]}
