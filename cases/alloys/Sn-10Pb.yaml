# Tin with 10 wt% lead; the enriched liquid sinks
# Source: Feng, Chen, Yu and Sun, arXiv:2303.10783, table 1.
density: {solid: 7190, liquid: 7000}  # the solid's is estimated from a typical shrinkage; not checked against a source
specific_heat: 260
conductivity: 55
latent_heat: 6.1e4
viscosity: 1e-3
thermal_expansion: 6e-5
solutal_expansion: -5.3e-3
dendrite_arm_spacing: 65e-6
melting_point: 232
eutectic_concentration: 38.1
partition_coefficient: 0.0656
liquidus_slope: -1.286
concentration: 10
