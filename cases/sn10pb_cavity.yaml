# Example 1 of Feng et al.: Sn-10Pb cooled from the side, with channels
alloy:
  preset: Sn-10Pb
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
  times: [5, 38, 168, 250, 350]
  probes:
    E: [0.025, 0.03]
  lines:
    h30: {from: [0, 0.03], to: [0.05, 0.03]}
