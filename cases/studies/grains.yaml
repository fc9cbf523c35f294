# How the lean cone of the steel ingot depends on the number of its grains, and on where they pack
# The grains and the solid's density are typical values for steel, and are fitted to nothing. The grid is half as fine as the case's.
base: steel_ingot
x-shrinking: &shrinking {alloy.density: {solid: 7490, liquid: 7340}, domain.cells: [42, 140]}
members:
  - {name: fixed, set: *shrinking}
  - {name: few, set: {<<: *shrinking, alloy.grains: {number: 1e8, packing: 0.4, columnar_gradient: 1000}}}
  - {name: typical, set: {<<: *shrinking, alloy.grains: {number: 1e9, packing: 0.4, columnar_gradient: 1000}}}
  - {name: many, set: {<<: *shrinking, alloy.grains: {number: 1e11, packing: 0.4, columnar_gradient: 1000}}}
  - {name: dendritic, set: {<<: *shrinking, alloy.grains: {number: 1e9, packing: 0.2, columnar_gradient: 1000}}}
  - {name: globular, set: {<<: *shrinking, alloy.grains: {number: 1e9, packing: 0.6, columnar_gradient: 1000}}}
