# What shrinkage does to the Hebditch-Hunt ingot, fed from above or left to sink
# The liquid has the preset's density. The solid's is assumed: 3% more, about as for pure lead or tin, and 6%.
base: hebditch_hunt_2d
members:
  - {name: none}
  - {name: fed_3, set: {alloy.density: {solid: 9270, liquid: 9000}, boundaries.y_max.flow: open}}
  - {name: fed_6, set: {alloy.density: {solid: 9540, liquid: 9000}, boundaries.y_max.flow: open}}
  - {name: closed_3, set: {alloy.density: {solid: 9270, liquid: 9000}}}
  - {name: closed_6, set: {alloy.density: {solid: 9540, liquid: 9000}}}
