"""Real ParaView opens the results after their folder has moved."""

import json
import os
import shutil
from pathlib import Path

import numpy as np

from support import Case, block, cavity, main, snapshot


class ParaView(Case):
    def check(self, case, bounds):
        self.solve(case + ["--set", "time.end=30", "--set", "output={interval: 20, times: [5]}"], ranks=2)
        moved = self.out.rename(self.work / "moved here")
        # Debian's pvpython takes its modules from the first python3 on the path.
        path = os.pathsep.join([os.path.dirname(shutil.which("pvpython")), os.environ["PATH"]])
        result = self.call(["pvpython", Path(__file__).with_name("paraview_reader.py"), moved / "fields.xdmf"],
                           env=os.environ | {"PATH": path})
        seen = json.loads(result.stdout.splitlines()[-1])
        self.assertEqual(seen["times"], [0, 5, 20, 30])
        np.testing.assert_allclose(seen["bounds"], bounds)
        stored = snapshot(moved)
        self.assertEqual(len(seen["cells"]), stored["temperature"].size * (2 if bounds[0] < 0 else 1))
        for cell in seen["cells"]:
            centre = np.reshape(cell["bounds"], (3, 2)).mean(axis=1)
            cell["velocity"][0] *= np.sign(centre[0])
            index = tuple(np.searchsorted(stored[axis], abs(centre["xyz".index(axis)])) - 1
                          for axis in "zyx" if axis in stored)
            for name in ("temperature", "concentration", "velocity") + ("region",) * ("metal" in stored):
                np.testing.assert_array_equal(cell[name], np.atleast_1d(stored[name][index]))

    def test_2d(self):
        self.check(cavity(), [0, 0.05, 0, 0.06, 0, 0])

    def test_a_round_ingot_is_a_full_section_in_its_mould(self):
        mould = "regions=[{material: steel, shape: {box: {from: [0.04, 0], to: [0.05, 0.06]}}}]"
        self.check(cavity("domain.geometry=axisymmetric", "boundaries.x_min={}", mould), [-0.05, 0.05, 0, 0.06, 0, 0])

    def test_compressed_fields(self):
        mould = "regions=[{material: steel, shape: {box: {from: [0.01, 0], to: [0.05, 0.06]}}}]"
        self.check(cavity("domain.cells=[70,60]", mould), [0, 0.05, 0, 0.06, 0, 0])

    def test_3d(self):
        self.check(block(), [0, 0.1, 0, 0.013, 0, 0.06])


if __name__ == "__main__":
    main(None if shutil.which("pvpython") or os.environ.get("CI") else "ParaView (pvpython) is not installed")
