# Ammonium chloride in water, the transparent model of a freckling alloy; the solute is the water, and it rises
# Source: the examples of github.com/jrgparkinson/mushy-layer (dea44db, modified BSD licence), which cite Katz and
# Worster (2008) and mark the diffusivity as a guess; not checked against that paper. The melting point only
# extends their straight liquidus. The concentration and the arm spacing are illustrative.
density: 1050
specific_heat: {solid: 1500, liquid: 3500}
conductivity: {solid: 2.2, liquid: 0.54}
latent_heat: 2.76e5
viscosity: 1.4e-3
thermal_expansion: 2.1e-4
solutal_expansion: 3e-3
dendrite_arm_spacing: 50e-6
melting_point: 361.12
eutectic_concentration: 80
partition_coefficient: 1e-5
liquidus_slope: -4.714
concentration: 72
liquid_diffusivity: 1e-9
