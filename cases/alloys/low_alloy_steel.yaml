# A steel with C, Si, Mn and S that freezes as austenite; carbon follows the lever rule, the rest Scheil's equation
# Sources: partition coefficients, slopes and melting point from github.com/samjliu/Microsegregation, which
# cites Won and Thomas (2001); bulk properties and carbon's expansion as in Fe-C. Neither was checked against a
# paper. The composition, the arm spacing and the other three expansions are illustrative.
# MnS forms from the last liquid at about 0.3 wt% S: log [Mn][S] = 4.63 - 8750/T (from memory), at 1710 K and 1.1 wt% Mn.
density: {solid: 7560, liquid: 7340}  # the solid's is estimated from a typical shrinkage; not checked against a source
specific_heat: 650
conductivity: {solid: 24.7, liquid: 33.5}
latent_heat: 231637
viscosity: 4.61e-3
thermal_expansion: 2e-4
dendrite_arm_spacing: 100e-6
melting_point: 1536
solutes:
  C: {concentration: 0.36, partition_coefficient: 0.34, liquidus_slope: -78, solutal_expansion: 1.1e-2}
  Si: {concentration: 0.25, partition_coefficient: 0.52, liquidus_slope: -7.6, solutal_expansion: 1e-2, microsegregation: scheil}
  Mn: {concentration: 0.6, partition_coefficient: 0.78, liquidus_slope: -4.9, solutal_expansion: 2e-3, microsegregation: scheil}
  S: {concentration: 0.015, partition_coefficient: 0.035, liquidus_slope: -38, solubility: 0.3, solutal_expansion: 1e-2, microsegregation: scheil}
