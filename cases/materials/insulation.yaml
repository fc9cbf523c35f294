# Insulating firebrick of class L1260, from 400 to 1200 C
# Source: the ht library (github.com/CalebBell/ht, MIT licence), which quotes DIN EN 12524 and the VDI
# Heat Atlas; not checked against those.
density: 490
specific_heat: {temperature: [[400, 942], [600, 979], [800, 1002], [1000, 1017], [1200, 1033]]}
conductivity: {temperature: [[400, 0.14], [600, 0.16], [800, 0.18], [1000, 0.2], [1200, 0.22]]}
