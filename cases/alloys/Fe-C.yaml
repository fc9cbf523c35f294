# Iron with 0.81 wt% carbon, a wire steel; carbon makes the liquid lighter
# Source: the SWRH82B inputs of github.com/denyriva/continuous-casting-openfoam (267cd43); not checked
# against a paper. The straight liquidus and solidus suit steels. They end at the true eutectic temperature of 1148 C,
# which puts the eutectic at 4.96 wt% in place of the true 4.3; the solidus of this steel is about 30 K too low.
density: {solid: 7560, liquid: 7340}  # the solid's is estimated from a typical shrinkage; not checked against a source
specific_heat: 650
conductivity: {solid: 24.7, liquid: 33.5}
latent_heat: 231637
viscosity: 4.61e-3
thermal_expansion: 2e-4
solutal_expansion: 1.1e-2
dendrite_arm_spacing: 100e-6
melting_point: 1534.85
eutectic_concentration: 4.96
partition_coefficient: 0.34
liquidus_slope: -78
concentration: 0.81 wt%
