# Example 3 of Feng et al.: the Hebditch-Hunt Pb-48Sn ingot, in two dimensions
alloy:
  preset: Pb-48Sn
domain:
  size: [0.1, 0.06]
  cells: [100, 60]
boundaries:
  x_min:
    thermal: {type: convection, h: 400, ambient: 25}
numerics:
  convection: upwind  # as in Feng et al., arXiv:2303.10783
solver:
  preset: fast
output:
  interval: 200
  times: [50]
  lines:
    h05: {from: [0, 0.005], to: [0.1, 0.005]}
    h25: {from: [0, 0.025], to: [0.1, 0.025]}
    h35: {from: [0, 0.035], to: [0.1, 0.035]}
    h55: {from: [0, 0.055], to: [0.1, 0.055]}
