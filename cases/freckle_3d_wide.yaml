# Example 2 of Feng et al.: freckles in Pb-48Sn cooled from below; 3D, 3:1:1, no-slip sides
# The paper (arXiv:2303.10783) gives cell counts but no size. A short side of 40 mm was inferred from its
# patterns of chimneys, so agreement with those is no independent check.
# The chimneys are not resolved: on a finer grid the sampled segregation changes by 42%.
alloy:
  preset: Pb-48Sn
domain:
  size: [120 mm, 40 mm, 40 mm]
  cells: [90, 30, 30]
initial:
  temperature: 216
  perturbation: {type: centerline, factor: 1.0001}
boundaries:
  z_min:
    thermal: {type: temperature, value: 216, rate: -0.05}
  z_max:
    thermal: {type: temperature, value: 216}
time:
  end: 200
  tolerance: 0.005  # the flow grows from an instability, which magnifies errors
numerics:
  convection: upwind  # as in Feng et al.
solver:
  preset: fast
output:
  interval: 50
  times: [5, 30]
