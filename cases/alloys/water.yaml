# Pure water up to 30 C, which is densest near 4 C
# Source: the Kowalewski cavity of github.com/SlightlyMadMax/melt_solver_2d, whose polynomial for the density is
# evaluated here; not checked against a paper. The arm spacing only sets how fast a cell at the front opens to flow.
density: {solid: 916.8, liquid: 999.84}
specific_heat: {solid: 2116, liquid: 4182}
conductivity: {solid: 2.26, liquid: 0.6}
latent_heat: 335000
viscosity: 1.003e-3
liquid_density:
  temperature: [[0, 999.8403], [0.5, 999.8717], [1, 999.8988], [1.5, 999.9214], [2, 999.9398], [2.5, 999.9540],
                [3, 999.9641], [3.5, 999.9700], [4, 999.9719], [4.5, 999.9699], [5, 999.9639], [5.5, 999.9540],
                [6, 999.9403], [7, 999.9018], [8, 999.8487], [9, 999.7814], [10, 999.7003], [12, 999.4982],
                [14, 999.2453], [17, 998.7761], [20, 998.2057], [25, 997.0469], [30, 995.6452]]
dendrite_arm_spacing: 100e-6
melting_point: 0
concentration: 0
