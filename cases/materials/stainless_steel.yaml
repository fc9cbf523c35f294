# Stainless steel, with its values at room temperature
# Source: the ht library (github.com/CalebBell/ht, MIT licence), which quotes DIN EN 12524 and the VDI
# Heat Atlas; not checked against those.
density: 7900
specific_heat: 460
conductivity: 17
