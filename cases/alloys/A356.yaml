# The casting alloy A356 (Al-7Si-0.3Mg), as a freezing curve without solute
# Source: William Warriner's Casting Geometric Toolsuite (github.com/wwarriner, a356.txt, MIT licence), which does
# not say where its numbers come from. The latent heat is the area of its sampled peak in specific heat, and the expansion
# the slope of its liquid's density. The viscosity and the arm spacing are illustrative.
density: {solid: 2570, liquid: 2426.6}  # the solid's is estimated from a typical shrinkage; not checked against a source
specific_heat: 1140
conductivity: {solid: 170, liquid: 83}
latent_heat: 4.67e5
viscosity: 2e-3
thermal_expansion: 1.35e-4
dendrite_arm_spacing: 50e-6
freezing_path: [[557.28, 0], [557.29, 0.03747], [560, 0.04479], [565, 0.06859], [570, 0.1345], [574.38, 0.50996],
                [580, 0.54581], [585, 0.5825], [590, 0.62473], [595, 0.67387], [600, 0.73173], [605, 0.80081],
                [610, 0.88467], [615, 0.98848], [615.49, 1]]
