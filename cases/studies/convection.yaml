# Upwind against second-order convection on the 2D Hebditch-Hunt ingot
# The first member, the finest, is the reference of the comparison.
base: hebditch_hunt_2d
set:
  output.interval: never
product:
  numerics.convection: [second_order, upwind]
  domain.cells: [[400, 240], [200, 120], [100, 60], [50, 30], [25, 15]]
