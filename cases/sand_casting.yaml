# Half of a stepped Al-4.5Cu block from an STL file, in sand, with a riser and an iron chill
# The presets name their sources, and h between metal and sand is from the sand's source. The shape, the
# pouring temperature, and the other heat transfer coefficients and emissivities are illustrative.
alloy:
  preset: Al-4.5Cu
  density: {solid: 2553, liquid: 2439}  # at the liquidus, from the preset's source
domain:
  origin: [-48 mm, 0, -48 mm]
  size: [256 mm, 80 mm, 160 mm]
  cells: [128, 40, 80]
regions:
  - {name: sand, material: silica_sand}
  - name: chill
    material: cast_iron
    shape: {box: {from: [100 mm, 0, -24 mm], to: [160 mm, 32 mm, 0]}}
  - name: block
    material: alloy
    shape: {stl: stepped_block, scale: mm}
  - name: riser
    material: alloy
    shape: {cylinder: {from: [26 mm, 0, 48 mm], to: [26 mm, 0, 112 mm], radius: 24 mm}}
interfaces:
  - {between: [alloy, sand], h: {temperature: [[450, 400], [650, 800]]}}
  - {between: [alloy, chill], h: {liquid_fraction: [[0, 600], [1, 2500]]}}
initial:
  temperature: 700
boundaries:
  x_min: {thermal: &air {type: convection, h: 10, ambient: 25}}
  x_max: {thermal: *air}
  y_min: {flow: symmetry}
  y_max: {thermal: *air}
  z_max: {thermal: {type: radiation, emissivity: 0.2, h: 10, ambient: 25}}
solver:
  preset: fast
output:
  interval: auto
  probes:
    thin: [140 mm, 0, 8 mm]
    thick: [26 mm, 0, 24 mm]
    riser: [26 mm, 0, 80 mm]
    sand: [26 mm, 0, -10 mm]
