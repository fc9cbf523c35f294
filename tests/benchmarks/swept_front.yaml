# Sn-3Pb between two heat exchangers 40 K apart, so that eddies sweep the front for most of the run
# The box and the alloy are much as in the AFRODITE experiment (Hachani et al., 2012), in 2D.
alloy:
  preset: Sn-10Pb
  concentration: 3
  density: 7130
  specific_heat: 243
  conductivity: {solid: 55, liquid: 33}
  latent_heat: 56140
  viscosity: 2e-3
  thermal_expansion: 9.5e-5
  dendrite_arm_spacing: 90 um
  liquid_diffusivity: 3e-9
domain:
  size: [100 mm, 60 mm]
  cells: [150, 90]
initial:
  temperature: 240
boundaries:
  x_min:
    thermal: {type: convection, h: 4900, ambient: [[0, 266], [4000, 146]]}
  x_max:
    thermal: {type: convection, h: 12800, ambient: [[0, 226], [4000, 106]]}
solver:
  preset: fast
output:
  interval: never
