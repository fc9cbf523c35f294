"""Run by ParaView's Python: prints what it sees in an XDMF file, at the last time, as JSON."""

import json
import sys

from paraview import simple

reader = simple.XDMFReader(FileNames=[sys.argv[1]])
times = list(reader.TimestepValues)
reader.UpdatePipeline(times[-1])
# Not servermanager.Fetch: its copy of a rectilinear grid loses the coordinates.
grid = reader.GetClientSideObject().GetOutputDataObject(0)
while grid.IsA("vtkMultiBlockDataSet"):
    grid = grid.GetBlock(0)
cells = []
for index in range(grid.GetNumberOfCells()):
    data = grid.GetCellData()
    cells.append({"bounds": grid.GetCell(index).GetBounds()} | {
        name: data.GetArray(name).GetTuple(index) for name in ("temperature", "concentration", "velocity")})
print(json.dumps({"times": times, "bounds": grid.GetBounds(), "cells": cells}))
