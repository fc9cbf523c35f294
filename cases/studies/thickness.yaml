# The Hebditch-Hunt ingot in 2D and from 3 to 60 mm thick; for others, --vary 'domain.size[1]=[2 mm, 8 mm]'
# The listed members are halves, from a wall to the mid-plane, with cells of 0.25 mm or so at the wall.
base: hebditch_hunt_13mm
x-half: &half
  boundaries.y_max.flow: symmetry
  output.lines: {h05: {from: [0, 100%, 5 mm], to: [100%, 100%, 5 mm]}, h25: {from: [0, 100%, 25 mm], to: [100%, 100%, 25 mm]},
                 h35: {from: [0, 100%, 35 mm], to: [100%, 100%, 35 mm]}, h55: {from: [0, 100%, 55 mm], to: [100%, 100%, 55 mm]}}
members:
  - {name: 2d, base: hebditch_hunt_2d}
  - {name: 3mm, set: {<<: *half, "domain.size[1]": 1.5 mm, "domain.cells[1]": 6, domain.grading: [1, {min: 1}, 1]}}
  - {name: 6mm, set: {<<: *half, "domain.size[1]": 3 mm, "domain.cells[1]": 8, domain.grading: [1, {min: 2}, 1]}}
  - {name: 13mm, set: {<<: *half, "domain.size[1]": 6.5 mm, "domain.cells[1]": 11, domain.grading: [1, {min: 4}, 1]}}
  - {name: 30mm, set: {<<: *half, "domain.size[1]": 15 mm, "domain.cells[1]": 15, domain.grading: [1, {min: 9}, 1]}}
  - {name: 60mm, set: {<<: *half, "domain.size[1]": 30 mm, "domain.cells[1]": 20, domain.grading: [1, {min: 18}, 1]}}
