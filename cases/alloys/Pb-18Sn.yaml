# Lead with 18 wt% tin, of the SMACS benchmark
# Source: Bellet et al. 2009, as solidificationFoam's tutorial states it.
density: {solid: 9550, liquid: 9250}  # the solid's is estimated from a typical shrinkage; not checked against a source
specific_heat: 176
conductivity: 17.9
latent_heat: 3.76e4
viscosity: 1.1e-3
thermal_expansion: 1.16e-4
solutal_expansion: 4.9e-3
dendrite_arm_spacing: 185e-6
melting_point: 327.5
eutectic_concentration: 61.9
partition_coefficient: 0.3102
liquidus_slope: -2.3344
concentration: 18
