"""Shrinkage and pulling, as a founder would use them."""

import sys

import numpy as np

from support import ROOT, Case, cavity, column, main, sets, snapshot, snapshot_files, summary

COARSE = ["run", "sand_casting"] + sets("domain.cells=[32, 10, 20]", "output={interval: never}", "time.tolerance=0.05")


class Feeding(Case):
    def void_in_block(self, *settings):
        self.solve(COARSE + sets(*settings), "--overwrite")
        fields = snapshot(self.out)
        self.assertAlmostEqual(summary(self.out)["porosity"], 1 - 2439 / 2553, 12)
        return fields["porosity"][fields["region"] == 3].mean()

    def test_a_large_riser_and_a_far_chill_keep_the_block_sound(self):
        self.assertLess(self.void_in_block(), 1e-5)
        self.assertGreater(self.void_in_block("regions[3].shape.cylinder.radius=12 mm"), 5e-3)
        chill_at_neck = "regions[1].shape.box={from: [-0.01, 0, 0.048], to: [0.06, 0.04, 0.064]}"
        self.assertGreater(self.void_in_block(chill_at_neck), 1e-3)
        self.ingot("plot", self.out, "--times", 0)
        self.assertTrue((self.out / "figures" / "voids.png").exists())

    def test_the_billet_is_as_near_its_measurements_as_the_manual_says(self):
        self.solve(["run", "dc_billet"])
        done = summary(self.out)
        self.assertLess(done["steps"], 250)
        self.assertLess(done["mass_error"] + done["energy_error"], 1e-12)
        self.assertAlmostEqual(done["sump_depth"], 0.27, delta=0.005)
        np.testing.assert_allclose(snapshot(self.out)["velocity"][0, :, 1], -2.583e-3)
        self.assertEqual(len(column(self.out / "lines" / "outlet.csv", "concentration")), 2 * 40)
        self.ingot("plot", self.out, "--data", ROOT / "docs" / "data" / "dc_billet.csv")
        told = self.call([sys.executable, ROOT / "docs" / "data" / "draw_billet.py", self.out, "billet.png"]).stdout
        errors = [int(line.split()[-2]) for line in told.splitlines()]
        np.testing.assert_allclose(errors, [49, 15, 52, 17, 16, 27, 179, 94], atol=2)

    def test_a_snapshot_keeps_its_voids(self):
        case = cavity("alloy.density={solid: 7400, liquid: 7000}", "time.end=200")
        self.solve(case)
        self.solve(case + sets(f"initial={{from: {snapshot_files(self.out)[-1]}}}", "time.end=1"), out=self.work / "on")
        self.assertGreater(snapshot(self.out)["porosity"].max(), 0.1)
        found, expected = snapshot(self.work / "on", 0)["porosity"], snapshot(self.out)["porosity"]
        self.assertAlmostEqual(found.mean(), expected.mean(), 12)
        np.testing.assert_allclose(found, expected, atol=0.01)


if __name__ == "__main__":
    main()
