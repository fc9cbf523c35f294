"""`preview`, `fit` and `converge`, and the tutorial that uses them."""

import json
import os
import re
import shutil
import sys

import numpy as np
from PIL import Image

from support import BUILD, ROOT, Case, column, main, sets, snapshot, summary

SLAB = """
alloy: {preset: Sn-10Pb}
domain: {size: [0.05, 0.01], cells: [25, 1]}
gravity: 0
initial: {temperature: 240}
boundaries:
  x_min: {thermal: {type: convection, h: [[0, 1500], [100, 500]], ambient: ambient.csv}}
solver: {preset: fast}
output: {probes: {near: [10%, 50%], far: [80%, 50%]}}
"""
TABLE = "boundaries.x_min.thermal.h"


class Preview(Case):
    def test_it_draws_without_running_however_large_the_grid(self):
        self.ingot("preview", "sand_casting",
                   *sets("domain.cells=[2000, 800, 1200]", "output.probes={'<b>$x': [0, 0, 0]}"))
        folder = self.work / "results" / "sand_casting_preview"
        self.assertEqual(sorted(file.name for file in folder.iterdir()), ["figures", "preview.html"])
        self.assertNotIn("<b>", (folder / "preview.html").read_text())
        for name in ("x", "y", "z", "alloy"):
            self.assertGreater(np.asarray(Image.open(folder / "figures" / f"preview_{name}.png")).std(), 10)
        self.assertEqual(self.ingot("preview", "dc_billet").stderr, "")
        self.assertIn("unknown key", self.ingot("preview", "dc_billet", *sets("pul=1"), status=2).stderr)


class Fit(Case):
    def setUp(self):
        super().setUp()
        (self.work / "slab.yaml").write_text(SLAB)
        (self.work / "ambient.csv").write_text("0,25\n100,30\n")
        self.solve(["run", "slab.yaml"] + sets("time={end: 200, tolerance: 0.002}"))
        times = np.arange(4, 200, 4.0)
        noise = np.random.default_rng(1).normal(0, 0.5, (2, len(times)))
        curves = [np.interp(times, column(self.out / "probes.csv", "time"),
                            column(self.out / "probes.csv", f"{name}.temperature")) for name in ("near", "far")]
        np.savetxt(self.work / "lab.csv", np.transpose([times, *(curves + noise)]), delimiter=",", comments="",
                   header="time,near.temperature,far.temperature")

    def fit(self, keys, *more, **options):
        told = self.ingot("fit", "slab.yaml", "--data", "lab.csv", "--output", "fit",
                          *[word for key in keys for word in ("--vary", key)], *more, **options)
        return told if "status" in options else json.loads((self.work / "fit" / "fit.json").read_text())

    def test_it_recovers_known_values_within_their_errors_and_resumes(self):
        keys, start = [TABLE, "alloy.conductivity"], sets(f"{TABLE}=[[0, 700], [100, 700]]", "alloy.conductivity=35")
        found = self.fit(keys, *start)
        self.assertEqual(found["warnings"], [])
        for key, truth in ((f"{TABLE}[0][1]", 1500), (f"{TABLE}[1][1]", 500), ("alloy.conductivity", 55)):
            one = found["parameters"][key]
            self.assertLess(abs(one["value"] - truth), 3 * one["standard_error"], key)
            self.assertLess(one["standard_error"], 0.02 * truth, key)
        self.assertAlmostEqual(found["rms"], 0.5, delta=0.1)

        self.assertIn("--resume", self.fit(keys, *start, status=2).stderr)
        self.assertIn("another case", self.fit(keys, "--resume", status=2).stderr)
        lost, *kept = sorted((self.work / "fit" / "trials").glob("*.npy"))
        lost.unlink()
        ages = [file.stat().st_mtime_ns for file in kept]
        self.assertEqual(self.fit(keys, *start, "--resume"), found)
        self.assertEqual([file.stat().st_mtime_ns for file in kept], ages)

        (self.work / "ambient.csv").unlink()
        moved = (self.work / "fit").rename(self.work / "moved")
        self.solve(["run", moved / "fitted.yaml"], "--overwrite")
        self.assertEqual(summary(self.out)["solid_fraction"], 1)

    # Without flow the viscosity does nothing, and only the ratios of k and h to the density count.
    def test_it_warns_of_what_the_data_cannot_tell(self):
        found = self.fit([TABLE, "alloy.conductivity", "alloy.density", "alloy.viscosity"])
        self.assertIsNone(found["parameters"]["alloy.viscosity"]["standard_error"])
        self.assertRegex("\n".join(found["warnings"]), "cannot tell .* and alloy.density apart")
        self.assertIn("did you mean alloy.latent_heat", self.fit(["alloy.latent_hat"], status=2).stderr)


class Converge(Case):
    def converge(self, *case):
        told = self.ingot("converge", *case, "--output", "study")
        return json.loads((self.work / "study" / "convergence.json").read_text()), told.stderr

    def test_its_estimate_is_near_the_true_error(self):
        case = ["hebditch_hunt_2d", *sets("output={}")]
        found, _ = self.converge(*case)
        self.solve(["run", *case] + sets("domain.cells=[200, 120]", "numerics.convection=second_order"))
        fine = snapshot(self.out)["concentration"].reshape(60, 2, 100, 2).mean(axis=(1, 3))
        given = snapshot(self.work / "study" / "trials" / "given")["concentration"]
        ratio = found["fields"]["concentration"]["error"] / (np.abs(given - fine).sum() / np.abs(fine - 48).sum())
        self.assertTrue(0.5 < ratio < 2, ratio)

        samples = found["samples"]["concentration"]
        means, finer = (field.reshape(10, 6, 10, 10).mean(axis=(1, 3)) for field in (given, fine))
        np.testing.assert_allclose(samples["means"], means, 1e-12)
        ratio = samples["error"] / (np.abs(means - finer).sum() / np.abs(finer - 48).sum())
        self.assertTrue(0.8 < ratio < 2.5, ratio)
        self.assertGreater(np.mean(np.abs(means - finer) < 2 * np.array(samples["uncertainties"])), 0.9)
        index = found["numbers"]["segregation_index"]
        self.assertGreater(index["error"], abs(index["value"] - summary(self.out)["segregation_index"]))
        self.assertTrue((self.work / "study" / "figures" / "samples_concentration.png").exists())

    def test_samples_of_a_round_casting_are_rings_of_the_size_given(self):
        case = ["steel_ingot", *sets("domain.cells=[28, 60]", "time.end=300", "output={}")]
        self.assertIn("'2 furlongs' is not a length", self.ingot("converge", *case, "--sample", "2 furlongs",
                                                                 status=2).stderr)
        found, _ = self.converge(*case, "--sample", "10 cm")
        across, up = (np.array(edges) for edges in found["sample_edges"])
        self.assertEqual((len(across) - 1, len(up) - 1), (3, 18))
        last = snapshot(self.work / "study" / "trials" / "given")
        rings = np.diff(np.clip(last["x"], 0, across[1])**2) * np.diff(np.clip(last["y"], *up[8:10]))[:, None]
        self.assertAlmostEqual(found["samples"]["concentration_Mn"]["means"][8][0],
                               np.nansum(rings * last["concentration_Mn"]) / rings.sum(), 10)

    def test_it_doubts_the_largest_c(self):
        found, told = self.converge("sn10pb_cavity", *sets("domain.cells=[40, 48]", "output={}"))
        self.assertTrue(found["numbers"]["concentration_min"]["converging"])
        self.assertIsNone(found["numbers"]["concentration_max"]["error"])
        self.assertIn("concentration_max is not converging", told)

    def test_a_steady_heat_flow_is_within_its_estimate_of_the_published_one(self):
        found, _ = self.converge("heated_cavity_2d", *sets("domain.cells=[32, 32]"))
        flow = found["numbers"]["heat_flow_x_min"]
        self.assertTrue(0.3 < abs(flow["value"] - 4.52164) / flow["error"] < 1.5, flow)

    def test_it_sees_second_order_in_conduction(self):
        (self.work / "slab.yaml").write_text(SLAB.replace("ambient.csv", "25"))
        self.ingot("converge", "slab.yaml", *sets("initial.temperature=150", "time={end: 20, step: 0.1}",
                                                  "domain.cells=[32, 1]"))
        found = json.loads((self.work / "results" / "slab_converge" / "convergence.json").read_text())
        for cause in ("grid", "steps"):
            self.assertAlmostEqual(found["fields"]["temperature"][cause]["order"], 2, delta=0.25)


class Tutorial(Case):
    def test_its_commands_run_and_find_what_it_says(self):
        page = (ROOT / "docs" / "tutorial.md").read_text()
        shutil.copytree(ROOT / "docs" / "data", self.work / "docs" / "data")
        (self.work / "block.yaml").write_text(re.search(r"```yaml\n(.*?)```", page, re.S)[1])
        (self.work / "look.py").write_text(re.search(r"```python\n(.*?)```", page, re.S)[1])
        commands = "".join(re.findall(r"```sh\n(.*?)```", page, re.S))
        more = {"PATH": f"{BUILD / 'bin'}{os.pathsep}{os.environ['PATH']}", "PYTHONPATH": str(ROOT / "app" / "python")}
        self.call(["bash", "-e", "-c", commands], env=os.environ | more)
        self.assertIn("last", self.call([sys.executable, "look.py"], env=os.environ | more).stdout)
        found = json.loads((self.work / "calibrated" / "fit.json").read_text())["parameters"]
        np.testing.assert_allclose([one["value"] for one in found.values()], [1800, 250], 0.05)


if __name__ == "__main__":
    main()
