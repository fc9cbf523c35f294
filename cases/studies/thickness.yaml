# The Hebditch-Hunt ingot in 2D and from 3 to 60 mm thick
# Each 3D member is the half from a wall to the mid-plane, with cells of 0.25 mm or so at the wall.
base: hebditch_hunt_2d
members:
  - name: 2d
  - name: 3mm
    set:
      domain: {size: [0.1, 0.0015, 0.06], cells: [100, 6, 60], grading: [1, {min: 1}, 1]}
      boundaries.y_max.flow: symmetry
      output.lines:
        h05: {from: [0, 0.0015, 0.005], to: [0.1, 0.0015, 0.005]}
        h25: {from: [0, 0.0015, 0.025], to: [0.1, 0.0015, 0.025]}
        h35: {from: [0, 0.0015, 0.035], to: [0.1, 0.0015, 0.035]}
        h55: {from: [0, 0.0015, 0.055], to: [0.1, 0.0015, 0.055]}
  - name: 6mm
    set:
      domain: {size: [0.1, 0.003, 0.06], cells: [100, 8, 60], grading: [1, {min: 2}, 1]}
      boundaries.y_max.flow: symmetry
      output.lines:
        h05: {from: [0, 0.003, 0.005], to: [0.1, 0.003, 0.005]}
        h25: {from: [0, 0.003, 0.025], to: [0.1, 0.003, 0.025]}
        h35: {from: [0, 0.003, 0.035], to: [0.1, 0.003, 0.035]}
        h55: {from: [0, 0.003, 0.055], to: [0.1, 0.003, 0.055]}
  - name: 13mm
    set:
      domain: {size: [0.1, 0.0065, 0.06], cells: [100, 11, 60], grading: [1, {min: 4}, 1]}
      boundaries.y_max.flow: symmetry
      output.lines:
        h05: {from: [0, 0.0065, 0.005], to: [0.1, 0.0065, 0.005]}
        h25: {from: [0, 0.0065, 0.025], to: [0.1, 0.0065, 0.025]}
        h35: {from: [0, 0.0065, 0.035], to: [0.1, 0.0065, 0.035]}
        h55: {from: [0, 0.0065, 0.055], to: [0.1, 0.0065, 0.055]}
  - name: 30mm
    set:
      domain: {size: [0.1, 0.015, 0.06], cells: [100, 15, 60], grading: [1, {min: 9}, 1]}
      boundaries.y_max.flow: symmetry
      output.lines:
        h05: {from: [0, 0.015, 0.005], to: [0.1, 0.015, 0.005]}
        h25: {from: [0, 0.015, 0.025], to: [0.1, 0.015, 0.025]}
        h35: {from: [0, 0.015, 0.035], to: [0.1, 0.015, 0.035]}
        h55: {from: [0, 0.015, 0.055], to: [0.1, 0.015, 0.055]}
  - name: 60mm
    set:
      domain: {size: [0.1, 0.03, 0.06], cells: [100, 20, 60], grading: [1, {min: 18}, 1]}
      boundaries.y_max.flow: symmetry
      output.lines:
        h05: {from: [0, 0.03, 0.005], to: [0.1, 0.03, 0.005]}
        h25: {from: [0, 0.03, 0.025], to: [0.1, 0.03, 0.025]}
        h35: {from: [0, 0.03, 0.035], to: [0.1, 0.03, 0.035]}
        h55: {from: [0, 0.03, 0.055], to: [0.1, 0.03, 0.055]}
