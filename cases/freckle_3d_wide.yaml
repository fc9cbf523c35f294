# Example 2: freckles in Pb-48Sn cooled from below; 3D, 3:1:1, no-slip sides
# The paper gives cell counts but no size. Cells of 1/3 mm are an assumption.
alloy:
  preset: Pb-48Sn
domain:
  size: [0.03, 0.01, 0.01]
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
solver:
  preset: fast
output:
  interval: 50
  times: [5, 30]
