# Graphite of grade 2020, to 2200 C
# Source: the polynomials of a Truchas test input (github.com/truchas/truchas, ustruc-ldrd.inp, BSD
# licence), evaluated at these temperatures.
density: 1750
specific_heat:
  temperature: [[25, 890], [200, 1190], [400, 1467], [600, 1682], [800, 1843], [1000, 1958], [1400, 2084], [1800, 2124], [2200, 2144]]
conductivity:
  temperature: [[25, 78.4], [200, 65.0], [400, 54.3], [600, 47.5], [800, 43.6], [1000, 41.7], [1400, 40.9], [1800, 41.0], [2200, 40.4]]
