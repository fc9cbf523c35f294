# Lead with 48 wt% tin; the enriched liquid rises
# Source: Feng, Chen, Yu and Sun, arXiv:2303.10783, table 1.
density: {solid: 9270, liquid: 9000}  # the solid's is estimated from a typical shrinkage; not checked against a source
specific_heat: 200
conductivity: 50
latent_heat: 5.35e4
viscosity: 1e-3
thermal_expansion: 1e-4
solutal_expansion: 4.5e-3
dendrite_arm_spacing: 40e-6
melting_point: 327.5
eutectic_concentration: 61.9
partition_coefficient: 0.307
liquidus_slope: -2.334
concentration: 48
