"""Run by ParaView's Python: prints what it sees in an XDMF file, at the last time, as JSON."""

import json
import sys

from paraview import simple

reader = simple.XDMFReader(FileNames=[sys.argv[1]])
times = list(reader.TimestepValues)
reader.UpdatePipeline(times[-1])
# Not servermanager.Fetch: its copy of a rectilinear grid loses the coordinates.
grid = reader.GetClientSideObject().GetOutputDataObject(0)


def cells_of(grid):
    if grid.IsA("vtkMultiBlockDataSet"):
        return [cell for block in range(grid.GetNumberOfBlocks()) for cell in cells_of(grid.GetBlock(block))]
    data = grid.GetCellData()
    names = [name for name in ("temperature", "concentration", "velocity", "region") if data.GetArray(name)]
    return [{"bounds": grid.GetCell(index).GetBounds()} | {name: data.GetArray(name).GetTuple(index) for name in names}
            for index in range(grid.GetNumberOfCells())]


print(json.dumps({"times": times, "bounds": reader.GetDataInformation().GetBounds(), "cells": cells_of(grid)}))
