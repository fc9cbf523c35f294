# Water with 3.5 wt% salt; the brine sinks
# Source: wettlaufer1997.parameters of github.com/jrgparkinson/mushy-layer (dea44db, modified BSD licence), which
# marks the diffusivity as a guess; not checked against a paper. The arm spacing is illustrative.
# The liquidus is UNESCO's (1978) up to 3.5 wt%, and Assur's (1960) beyond, both from memory.
density: {solid: 916.8, liquid: 999.8}
specific_heat: {solid: 2112, liquid: 4185}
conductivity: {solid: 2.22, liquid: 0.523}
latent_heat: 333400
viscosity: 1.77e-3
thermal_expansion: 3.87e-5
solutal_expansion: -7.86e-3
dendrite_arm_spacing: 0.5e-3
concentration: 3.5
liquid_diffusivity: 1e-9
phase_diagram:
  liquidus: [[0, 0], [1, -0.542], [3.5, -1.922], [7.1, -4], [10, -6], [12.3, -8], [14.2, -10], [17.9, -15], [21, -20], [23, -22.9]]
  solidus: [[0, 0], [2.3e-4, -22.9]]
# A case that sets one of the keys below gets a linear phase diagram instead, with the same liquidus and eutectic temperatures.
melting_point: 0
liquidus_slope: -0.549
eutectic_concentration: 41.7
partition_coefficient: 1e-5
