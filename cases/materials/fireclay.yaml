# Fireclay brick, from 400 to 1200 C
# Source: the ht library (github.com/CalebBell/ht, MIT licence), which quotes DIN EN 12524 and the VDI
# Heat Atlas; not checked against those.
density: 2150
specific_heat: {temperature: [[400, 956], [600, 997], [800, 1021], [1000, 1037], [1200, 1054]]}
conductivity: {temperature: [[400, 1.05], [600, 1.1], [800, 1.15], [1000, 1.18], [1200, 1.22]]}
