# The extremes of concentration in the Sn-10Pb cavity against grid and time step, for both schemes
base: sn10pb_cavity
set:
  output.interval: never
  output.times: []
product:
  numerics.scheme: [large_step, published]
  domain.cells: [[25, 30], [50, 60], [100, 120], [150, 180]]
  time.step: [0.2, 0.05, 0.0125]
