# A direct-chill billet of AA6060, 155 mm across, whose temperatures Lebon et al. measured
# The set-up has the same source as the preset. Depth is -y. The table of the water film samples that
# source's heat transfer coefficient, h = 13900 + 20.7 max(T - 99, 0)^2.
alloy:
  preset: AA6060
domain:
  geometry: axisymmetric
  origin: [0, -300 mm]
  size: [77.5 mm, 470 mm]
  cells: [40, 235]
  grading: [{max: 3}, 1]
pull: 2.583 mm/s
initial:
  temperature: 680.6
boundaries:
  y_max: {flow: open}
  x_max:
    patches:
      - from: -40 mm
        to: 0
        thermal: {type: convection, h: {liquid_fraction: [[0, 40], [1, 1325]]}, ambient: 55.35}
      - from: -57 mm
        to: -40 mm
        thermal: {type: convection, h: {liquid_fraction: [[0, 40], [1, 1250]]}, ambient: 55.35}
      - from: -300 mm
        to: -57 mm
        thermal:
          type: convection
          ambient: 55.35
          h:
            temperature: [[99, 13900], [104, 14418], [109, 15970], [114, 18558], [119, 22180], [129, 32530],
                          [139, 47020], [149, 65650], [164, 101358], [179, 146380], [199, 220900], [224, 337338],
                          [249, 479650], [299, 841900], [349, 1307650], [399, 1876900], [499, 3325900], [659, 6505420]]
time:
  end: steady
solver:
  preset: fast
output:
  interval: never
  lines:
    r0: {from: [0 mm, 0], to: [0 mm, -300 mm]}
    r28: {from: [28 mm, 0], to: [28 mm, -300 mm]}
    r44: {from: [44 mm, 0], to: [44 mm, -300 mm]}
    r75: {from: [75 mm, 0], to: [75 mm, -300 mm]}
