# Where chimneys form in the 2D freckle boxes, against their size, which Feng et al. do not give
# Each member is named for its shape and its short side. The cell counts stay the paper's.
members:
  - {name: tall_40mm, base: freckle_2d_tall, set: {domain.size: [40 mm, 120 mm]}}
  - {name: tall_10mm, base: freckle_2d_tall, set: {domain.size: [10 mm, 30 mm]}}
  - {name: tall_30mm, base: freckle_2d_tall, set: {domain.size: [30 mm, 90 mm]}}
  - {name: tall_50mm, base: freckle_2d_tall, set: {domain.size: [50 mm, 150 mm]}}
  - {name: tall_60mm, base: freckle_2d_tall, set: {domain.size: [60 mm, 180 mm]}}
  - {name: wide_40mm, base: freckle_2d_wide, set: {domain.size: [120 mm, 40 mm]}}
  - {name: wide_10mm, base: freckle_2d_wide, set: {domain.size: [30 mm, 10 mm]}}
  - {name: wide_30mm, base: freckle_2d_wide, set: {domain.size: [90 mm, 30 mm]}}
  - {name: wide_50mm, base: freckle_2d_wide, set: {domain.size: [150 mm, 50 mm]}}
  - {name: wide_60mm, base: freckle_2d_wide, set: {domain.size: [180 mm, 60 mm]}}
