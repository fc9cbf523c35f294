"""`plot` and `compare`."""

import os
import re
import sys

import h5py
import numpy as np
from PIL import Image

from support import Case, block, cavity, main, rows, snapshot, snapshot_files

from ingot.figures.isosurfaces import triangulate
from ingot.figures.maps import fields_figure, slices_figure
from ingot.figures.planes import telling_cuts
from ingot.figures.section import Section
from ingot.figures.streamlines import streamlines
from ingot.figures.style import robust_scale
from ingot.figures.workers import run_all
from ingot.results import IngotError, Plane, Run
from ingot.verdict import Verdict

FEW = "output={interval: never, times: [100], probes: {E: [0.025, 0.03]}}"


class Plot(Case):
    def test_the_report_is_self_contained_and_keeps_text_as_text(self):
        out = self.work / "<b>run"
        self.solve(cavity(FEW, r"output.lines={'<i>$\x$': {from: [0, 0.03], to: [0.05, 0.03]}}"), out=out)
        (self.work / "lab.csv").write_text("Run 7\n\ntime (min);E.Temperature (°C)\n1;215,5\n2;208,1\n")
        self.ingot("plot", out, "--data", "lab.csv", "--animate")
        page = (out / "report.html").read_text()
        sources = re.findall(r'src="(.{10})', page)
        self.assertEqual(set(sources), {"data:image"})
        self.assertNotRegex(page, "<b>|<i>|http://")
        for name in ("segregation", "fields_000001", "freezing", "probes", "line_0", "history"):
            self.assertGreater(np.asarray(Image.open(out / "figures" / f"{name}.png")).std(), 10)
        self.assertEqual(Image.open(out / "figures" / "animation.gif").n_frames, 3)

        (out / "figures" / "mine.png").touch()
        self.solve(cavity("time.end=1"), "--overwrite", out=out)
        self.assertEqual([file.name for file in (out / "figures").iterdir()], ["mine.png"])
        self.assertFalse((out / "report.html").exists())

    def test_3d_has_slices_and_isosurfaces_even_one_cell_thick(self):
        self.solve(block("domain.cells=[10,1,6]", "time.end=100", "output={interval: never}"))
        self.assertEqual(self.ingot("plot", self.out).stderr, "")
        self.assertTrue({"slices.png", "isosurfaces_000001.png"} < set(os.listdir(self.out / "figures")))

    def test_a_running_job_can_be_drawn(self):
        self.start_endless()
        self.ingot("plot", self.out)
        self.assertIn("running", (self.out / "report.html").read_text())

    def test_a_python_without_the_modules_is_passed_over(self):
        (self.work / "python3").write_text("#!/bin/sh\nexit 1\n")
        (self.work / "python3").chmod(0o755)
        path = os.pathsep.join([str(self.work), os.path.dirname(sys.executable), os.environ["PATH"]])
        self.assertIn("holds no results", self.ingot("plot", ".", status=2, env=os.environ | {"PATH": path}).stderr)
        chosen = os.environ | {"INGOT_PYTHON": str(self.work / "python3")}
        self.assertIn("pip install h5py matplotlib", self.ingot("plot", ".", status=2, env=chosen).stderr)

    def test_one_extreme_cell_does_not_wash_out_the_scale(self):
        scale = robust_scale(np.append(np.linspace(-1, 0.5, 1000), 30), "RdBu_r", centred=True)
        self.assertEqual((scale.low, scale.extend), (-scale.high, "both"))
        self.assertAlmostEqual(scale.high, 1, delta=0.1)

    def test_voids_are_masked_and_set_no_scale_and_maps_crop_to_the_metal(self):
        self.solve(cavity("time.end=1", "output={}", "domain={size: [0.1, 0.1], cells: [20, 20]}",
                          "regions=[{material: steel}, {material: alloy, shape: "
                          "{box: {from: [0.02, 0.05], to: [0.07, 0.1]}}}]"))
        with h5py.File(snapshot_files(self.out)[-1], "r+") as file:
            file["porosity"] = np.zeros((20, 20))
            file["porosity"][16:, 4:14] = [[0.2], [0.2], [0.9], [0.9]]
            file["concentration"][10:, 4:14] = np.where(file["porosity"][10:, 4:14] > 0, 2, 10.1)
        metal, whole = fields_figure(Run(self.out).last, ["segregation", "temperature"]).axes
        np.testing.assert_allclose(metal.images[0].get_clim(), [-0.1, 0.1])
        voids = fields_figure(Run(self.out).last, ["porosity"]).axes[0]
        np.testing.assert_allclose(voids.images[0].get_clim(), [0, 10])
        self.assertEqual(metal.images[0].get_array().count(), 80)
        np.testing.assert_allclose([metal.get_xlim(), metal.get_ylim(), whole.get_xlim()],
                                   [[15, 75], [45, 100], [0, 100]])

    def test_streamlines_of_a_vortex_are_circles_that_run_with_it_and_fill_it(self):
        nodes = [np.linspace(-1, 1, 30), np.sinh(np.linspace(-1, 1, 41)) / np.sinh(1)]
        x, y = np.meshgrid(*nodes)
        lines = streamlines(nodes, np.stack([-y, x], axis=-1), 0.1)
        for line in lines:
            self.assertLess(np.ptp(np.hypot(*line.T)), 0.01)
            self.assertTrue((line[:-1, 0] * line[1:, 1] > line[:-1, 1] * line[1:, 0]).all())
        points = np.concatenate(lines)
        self.assertLess(np.hypot(x[..., None] - points[:, 0], y[..., None] - points[:, 1]).min(axis=-1).max(), 0.25)

    def test_workers_pass_on_errors_and_one_that_is_killed_loses_nothing(self):
        def refuse():
            raise IngotError("no", 4)

        parent = os.getpid()
        self.assertEqual(run_all([lambda: 1 if os.getpid() == parent else os._exit(1), lambda: 2]), [1, 2])
        with self.assertRaises(IngotError) as caught:
            run_all([lambda: 1, refuse])
        self.assertEqual(caught.exception.status, 4)

    def test_an_isosurface_has_the_area_of_its_sphere(self):
        nodes = [np.linspace(-1, 1, count) for count in (30, 35, 40)]
        radius = np.sqrt(sum(axis**2 for axis in np.meshgrid(*nodes, indexing="ij")))
        a, b, c = triangulate(radius, nodes, 0.7).transpose(1, 0, 2)
        self.assertAlmostEqual(np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2, 4 * np.pi * 0.49, 1)


class Planes(Case):
    """Two castings in one die, with none of their metal on the mid-plane."""

    def setUp(self):
        super().setUp()
        (self.work / "two.yaml").write_text("""
            alloy: {preset: Al-4.5Cu, density: by_phase}
            domain: {size: [0.05, 0.12, 0.05], cells: [5, 12, 5]}
            regions:
              - {material: cast_iron, temperature: 25}
              - {name: <b>thin, material: alloy, shape: {box: {from: [0.01, 0.01, 0.01], to: [0.04, 0.03, 0.04]}}}
              - {name: thick, material: alloy, shape: {box: {from: [0.01, 0.08, 0.01], to: [0.04, 0.11, 0.04]}}}
            initial: {temperature: 660}
            output: {interval: never}""")
        self.solve(["run", "two.yaml"])

    def cuts_with(self, voids):
        with h5py.File(snapshot_files(self.out)[-1], "r+") as file:
            file["porosity"][:] = np.where(file["metal"][:] == 1, 0, np.nan)
            for layer, void in voids.items():
                file["porosity"][3, layer, 1] = void
        return [(round(plane.position, 6), what) for plane, what in telling_cuts(Verdict(Run(self.out)))]

    def test_defects_are_cut_through_the_worst_voids_or_the_last_to_freeze(self):
        self.assertEqual(self.cuts_with({}), [(0.095, "the last place to freeze")])
        self.assertEqual(self.cuts_with({1: 0.3, 2: 0.1, 10: 0.2}),
                         [(0.015, "the worst void in <b>thin"), (0.105, "the worst void in thick")])
        self.ingot("plot", self.out)
        page = (self.out / "report.html").read_text()
        self.assertIn("Freezing conditions", page)
        self.assertIn("through the worst void in &lt;b&gt;thin", page)
        for name in ("voids", "voids_2"):
            pixels = np.asarray(Image.open(self.out / "figures" / f"{name}.png").convert("RGB"))
            self.assertTrue(((pixels[..., 0] > 240) & (pixels[..., 1:].max(axis=-1) < 40)).any(), "no red outline")
        porosity = fields_figure(Run(self.out).last, ["porosity"], Plane(1, 0.015)).axes[0]
        self.assertEqual(porosity.get_title(), "Shrinkage porosity (vol%)")
        np.testing.assert_allclose(porosity.images[0].get_clim(), [0, 30])

    def test_a_plane_on_a_face_shows_the_same_cells_whatever_the_rounding(self):
        last = Run(self.out).last
        for nudge in (-1e-15, 1e-15):
            np.testing.assert_array_equal(last.field("metal", Plane(1, 0.08 + nudge)), last.field("metal")[:, 7])

    def test_only_a_plane_that_is_asked_for_misses_the_metal(self):
        last = Run(self.out).last
        self.assertFalse(Section(last, last.middle).field("metal").any())
        self.assertTrue(Section(last).field("metal").any())
        for axes in slices_figure(last).axes:
            self.assertGreater(axes.images[0].get_array().count(), 0, axes.get_title())


class Compare(Case):
    def error_between(self, one, other):
        self.ingot("compare", one, other, "--output", "both")
        self.assertTrue((self.work / "both" / "figures" / "compare_concentration.png").exists())
        return float(rows(self.work / "both" / "differences.csv")[1]["C_error_percent"])

    def test_norms_are_taken_on_the_coarser_grid(self):
        self.solve(cavity("time.end=60"), out="coarse")
        self.solve(cavity("time.end=60", "domain.cells=[20,36]"), out="fine")
        coarse = snapshot(self.work / "coarse")["concentration"]
        fine = snapshot(self.work / "fine")["concentration"].reshape(12, 3, 10, 2).mean(axis=(1, 3))
        expected = 100 * np.abs(coarse - fine).sum() / np.abs(fine - 10).sum()
        self.assertAlmostEqual(self.error_between("fine", "coarse") / expected, 1, 2)
        self.assertIn("no snapshot at 7 s", self.ingot("compare", "fine", "coarse", "--time", 7, status=2).stderr)

    def test_2d_is_compared_with_the_mid_plane(self):
        common = ["time={end: 60, step: 1}", "output={}", "solver.preset=direct"]
        self.solve(block(*common, "domain={size: [0.1, 0.06], cells: [10, 6]}"), out="flat")
        self.solve(block(*common, "domain={size: [0.1, 0.01, 0.06], cells: [10, 2, 6]}",
                         "boundaries.y_min.flow=free_slip", "boundaries.y_max.flow=symmetry"), out="slab")
        self.assertLess(self.error_between("flat", "slab"), 1e-5)
        self.solve(cavity("time.end=1"), out="other")
        self.assertIn("differ in length", self.ingot("compare", "flat", "other", status=2).stderr)


if __name__ == "__main__":
    main()
