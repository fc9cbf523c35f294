"""Snapshots that are compressed, or hold less than all."""

import xml.etree.ElementTree as ElementTree

import h5py
import numpy as np

from support import Case, block, cavity, main, sets, snapshot, snapshot_files

SOLUTES = ("alloy={preset: low_alloy_steel}", "initial={}", "domain.geometry=axisymmetric", "boundaries.x_min={}")
TIMES = ("time={end: 3, step: 0.5}", "output={interval: 1}")


class Snapshots(Case):
    def test_a_casting_is_compressed_and_the_same_on_any_ranks(self):
        case = block("domain={size: [0.1, 0.013, 0.06], cells: [40, 12, 36]}", "gravity=0", "output={}",
                     "time={end: 0.1, step: 0.1}", "regions=[{material: steel}, {material: alloy, shape: "
                     "{box: {from: [0.0475, 0, 0.005], to: [0.0725, 0.0065, 0.015]}}}]")
        metal = np.zeros((36, 12, 40), bool)
        metal[3:9, :6, 19:29] = True
        for ranks in (1, 3):
            self.solve(case, "--overwrite", ranks=ranks)
            stored = snapshot(self.out)
            np.testing.assert_array_equal(stored["metal"], metal)
            np.testing.assert_allclose(stored["concentration"], np.where(metal, 48, np.nan))
            np.testing.assert_array_equal(stored["velocity"], np.where(metal[..., None], np.zeros(3), np.nan))
            self.assertLess(snapshot_files(self.out)[-1].stat().st_size, 8 * metal.size * len(stored) / 4)

    def test_all_but_the_last_hold_the_chosen_fields_in_single_precision(self):
        self.solve(cavity(*SOLUTES, *TIMES), out=self.work / "whole")
        less = sets("output.fields=[Temperature, concentration_Mn]", "output.precision=single")
        self.solve(cavity(*SOLUTES, *TIMES), *less)
        whole, partial = snapshot(self.work / "whole", 1), snapshot(self.out, 1)
        self.assertEqual(set(partial), {"time", "x", "y", "mirror_x", "region", "temperature", "concentration_Mn"})
        np.testing.assert_array_equal(partial["temperature"], whole["temperature"].astype(np.float32))
        np.testing.assert_equal(snapshot(self.out), snapshot(self.work / "whole"))
        self.assertEqual(self.ingot("plot", self.out, "--animate").stderr, "")
        start = sets(f"initial={{from: {snapshot_files(self.out)[1]}}}")
        self.assertIn("left fields out", self.solve(cavity(*SOLUTES, *TIMES), *start, out="next", status=2).stderr)

        every = [name for name in whole if np.ndim(whole[name]) > 1 and not name.startswith("mirror")]
        self.solve(cavity(*SOLUTES, *TIMES), "--resume", *sets("time.end=5", f"output.fields=[{','.join(every)}]"))
        self.assertEqual(set(snapshot(self.out, 4)), set(whole))
        for item in ElementTree.parse(self.out / "fields.xdmf").iter("DataItem"):
            name, dataset = item.text.split(":")
            with h5py.File(self.out / name) as file:
                self.assertEqual(file[dataset].dtype.itemsize, int(item.get("Precision")))

    def test_a_field_that_does_not_exist_is_refused(self):
        said = self.solve(cavity("output.fields=[temprature]"), status=2).stderr
        self.assertIn("did you mean 'temperature'?", said)


if __name__ == "__main__":
    main()
