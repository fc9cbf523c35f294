# Dry silica sand, to 2000 C
# Source: William Warriner's Casting Geometric Toolsuite (github.com/wwarriner, silica_dry.txt, MIT
# licence), which does not say where its numbers come from. Points on a straight line are left out.
density: 1520
specific_heat:
  temperature: [[1, 676], [25, 741], [127, 886], [227, 991], [327, 1082], [427, 1167], [573, 1285],
                [574, 1160], [1427, 1199], [2000, 1230]]
conductivity:
  temperature: [[24, 0.733], [200, 0.64], [400, 0.586], [600, 0.59], [800, 0.64], [1000, 0.703]]
