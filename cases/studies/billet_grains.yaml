# How the centre line of the Al-Cu billet depends on the size of its grains, and on where they pack
base: al_cu_billet
members:
  - {name: fixed, set: {alloy.grains: null}}
  - {name: small, set: {alloy.grains.diameter: 30 um}}
  - {name: typical}
  - {name: large, set: {alloy.grains.diameter: 125 um}}
  - {name: dendritic, set: {alloy.grains.packing: 0.15}}
