# Pure gallium, for Gau and Viskanta's melting experiment
# Source: that experiment's set-up as the MOOSE repository (idaholab/moose) states it.
density: {solid: 5904, liquid: 6093}  # the solid's is estimated from a typical shrinkage; not checked against a source
specific_heat: 381.5
conductivity: 32
latent_heat: 80160
viscosity: 1.81e-3
thermal_expansion: 1.2e-4
melting_point: 29.78
concentration: 0
# A pure metal has no dendrites. This only sets how fast a cell at the front opens to flow.
dendrite_arm_spacing: 4.5e-4
