"""Checkpoints, stopping and going on."""

import os
import random
import re
import shlex
import shutil
import signal
import time
from pathlib import Path

import h5py
import numpy as np

from support import (ENDLESS, ROOT, TIGHT, Case, block, cavity, column, contents, main, sets, snapshot,
                     snapshot_files, summary, wait_for)

VARYING_WALL = "boundaries.x_max.thermal={type: convection, h: [[0, 300], [400, 600]], ambient: 25}"
EVERY_OPTION = [
    "numerics={convection: second_order, momentum: minimal}", "alloy.microsegregation={back_diffusion: 0.1}",
    "alloy.conductivity={solid: 55, liquid: 33}", "alloy.specific_heat={solid: 180, liquid: 200}",
    "alloy.permeability_factor=[1, 2, 3]",
    "boundaries.z_max.patches=[{from: [0, 0], to: [0.03, 0.01], "
    "thermal: {type: radiation, emissivity: 0.8, ambient: [[0, 25], [500, 100]]}}]"]


def checkpoint_time(path):
    with h5py.File(path) as file:
        return file.attrs["time"]


class Resuming(Case):
    def rewind(self, case):
        """Leaves `out` as if the job had died after its checkpoint, with output written beyond it."""
        self.solve(case, out=self.work / "whole")
        shutil.copytree(self.work / "whole", self.out)
        (self.out / "checkpoint.previous.h5").replace(self.out / "checkpoint.h5")

    def test_any_rank_count_goes_on_from_mid_eutectic(self):
        case = cavity(VARYING_WALL, TIGHT, "time.step=1", "checkpoint.interval=260")
        self.rewind(case)
        with h5py.File(self.out / "checkpoint.h5") as file:
            on_plateau = np.abs(file["temperature"][:] - (232 - 1.286 * 38.1)) < 1e-9
            self.assertTrue(on_plateau.any())
        self.assertIn("resuming at t = 260 s", self.solve(case, "--resume", ranks=3).stdout)
        self.assert_same_run(self.out, self.work / "whole", 1e-7)

    def test_the_same_ranks_repeat_every_bit_with_every_option(self):
        case = block(*EVERY_OPTION, "time={end: 700, tolerance: 0.1}", "checkpoint.interval=450")
        self.rewind(case)
        self.solve(case, "--resume")
        self.assert_same_run(self.out, self.work / "whole", 0)
        for key in ("steps", "energy_error", "solvers"):
            self.assertEqual(summary(self.out)[key], summary(self.work / "whole")[key])

    def test_resuming_starts_afresh_and_leaves_a_finished_run_alone(self):
        for _ in range(2):
            self.assertEqual(self.solve(cavity("time.end=10"), "--resume").stderr, "")
        self.solve(cavity("time.end=10"), out=self.work / "whole")
        self.assert_same_run(self.out, self.work / "whole", 0)

    def test_results_without_a_checkpoint_are_set_aside(self):
        self.solve(cavity("time.end=10"))
        (self.out / "checkpoint.h5").unlink()
        self.assertIn("earlier.1", self.solve(cavity("time.end=1"), "--resume").stderr)
        self.assertEqual(snapshot(self.out / "earlier.1")["time"], 10)

    def test_a_changed_grid_or_alloy_is_refused_by_name(self):
        self.solve(cavity("time.end=10"))
        before = contents(self.out)
        for change in ("domain.cells=[10,14]", "domain.grading=[{min: 2}, 1]", "alloy.viscosity=2e-3",
                       "alloy.microsegregation=scheil", "initial.temperature=230", "time.end=5"):
            self.assertIn(change.split("=")[0], self.solve(cavity(change), "--resume", status=2).stderr)
        self.assertEqual(contents(self.out), before)

    def test_a_run_of_a_shipped_case_that_has_changed_resumes_as_the_refusal_says(self):
        self.out = self.work / "my freckles"
        case = ["run", "freckle_2d_tall"] + sets("domain.cells=[6,18]")
        self.solve(case, *sets("domain.size=[0.01,0.03]", "time.tolerance=0.2"), "--max-wall-time", "0.001", status=85)
        advice = re.search(r"its own case: ingot (.*--resume)\.", self.solve(case, "--resume", status=2).stderr)
        self.assertIn("resuming", self.ingot(*shlex.split(advice[1])).stdout)

    def test_a_later_end_and_other_settings_are_accepted(self):
        self.solve(cavity("time.end=10"))
        result = self.solve(cavity("time.end=20", "solver.preset=gamg", "output.probes={F: [0, 0]}",
                                   "output.interval=4", "gravity=9"), "--resume", ranks=2)
        self.assertIn("changed gravity", result.stderr)
        self.assertEqual([snapshot(self.out, n)["time"] for n in range(6)], [0, 5, 10, 12, 16, 20])
        early = column(self.out / "probes.csv", "time") <= 10
        np.testing.assert_array_equal(np.isfinite(column(self.out / "probes.csv", "E.speed")), early)
        np.testing.assert_array_equal(np.isfinite(column(self.out / "probes.csv", "F.speed")), ~early)

    def test_a_damaged_checkpoint_gives_way_to_the_previous(self):
        def flip_one_value(path):
            with h5py.File(path, "r+") as file:
                file["concentration"][3, 3] += 1e-9

        case = cavity("time={end: 30, step: 1}", "checkpoint.interval=10")
        self.solve(case, out=self.work / "whole")
        for damage in (flip_one_value, lambda path: os.truncate(path, 5000), lambda path: path.write_text("")):
            shutil.copytree(self.work / "whole", self.out, dirs_exist_ok=True)
            damage(self.out / "checkpoint.h5")
            self.assertRegex(self.solve(case, "--resume").stderr, "damaged.*previous checkpoint, at t = 20 s")
            self.assert_same_run(self.out, self.work / "whole", 0)
        for name in ("checkpoint.h5", "checkpoint.previous.h5"):
            flip_one_value(self.out / name)
        before = contents(self.out)
        self.assertIn("checksum of concentration", self.solve(case, "--resume", ranks=2, status=4).stderr)
        self.assertEqual(contents(self.out), before)

    def test_a_later_format_is_not_taken_for_damage(self):
        self.solve(cavity("time.end=1"))
        with h5py.File(self.out / "checkpoint.h5", "r+") as file:
            file.attrs["format_version"] = np.uint64(99)
        self.assertIn("later release", self.solve(cavity(), "--resume", status=2).stderr)

    def resume_stored(self, sample):
        shutil.copytree(ROOT / "tests" / "cli" / sample, self.out)
        stored = snapshot(self.out)
        case = ["run", self.out / "case.yaml"] + sets("time.end=40")
        self.assertIn("resuming at t = 20 s", self.solve(case, "--resume").stdout)
        np.testing.assert_array_equal(snapshot(self.out, 1)["concentration"], stored["concentration"])
        self.assertLess(summary(self.out)["energy_error"], 1e-12)
        self.assertLess(summary(self.out)["solute_error"], 1e-12)
        self.ingot("plot", self.out, "--times", 20)
        return case

    def test_format_1_of_the_published_scheme_goes_on_as_if_never_stopped(self):
        self.check_unbroken("format_1_published")

    def test_format_2_goes_on_as_if_never_stopped(self):
        self.check_unbroken("format_2")

    def test_format_2_goes_on_in_true_volumes(self):
        self.resume_stored("format_2_cut")
        self.assertLess(summary(self.out)["mass_error"], 1e-12)
        self.assertAlmostEqual(summary(self.out)["regions"]["part"]["volume"], 0.037 * 0.046, 12)

    def test_format_3_goes_on_as_if_never_stopped(self):
        self.check_unbroken("format_3_upwind")

    def test_runs_of_an_earlier_law_of_conduction_go_on(self):
        """Their first 20 s conducted across the front at the mean of two cells, so only budgets can be exact."""
        for sample in ("format_3", "format_4"):
            shutil.rmtree(self.out, ignore_errors=True)
            self.resume_stored(sample)
            self.assertLess(summary(self.out)["mass_error"], 1e-12)

    def check_unbroken(self, sample):
        self.solve(self.resume_stored(sample), out=self.work / "whole")
        for name in ("concentration", "temperature", "velocity"):
            np.testing.assert_allclose(snapshot(self.out)[name], snapshot(self.work / "whole")[name], 1e-6, 1e-9)

    def test_a_run_keeps_its_convection_where_the_case_leaves_that_open(self):
        stated = self.resume_stored("format_2")
        expected = snapshot(self.out)["concentration"]
        text = (ROOT / "tests" / "cli" / "format_2" / "case.yaml").read_text()
        (self.work / "mine.yaml").write_text(text.replace("  convection: upwind\n", ""))
        again = shutil.copytree(ROOT / "tests" / "cli" / "format_2", self.work / "again")
        warning, = self.solve(["run", "mine.yaml", *stated[2:]], "--resume", out=again).stderr.splitlines()
        self.assertIn("leak through dense mush", warning)  # true of the sample's steps; nothing is said of convection
        np.testing.assert_array_equal(snapshot(again)["concentration"], expected)
        self.assertIn("convection: upwind", (again / "case.yaml").read_text())

    def test_format_1_of_large_step_opens_whole(self):
        """Its steps are more accurate now, so a new run is no reference. Every stored value must arrive."""
        sample = ROOT / "tests" / "cli" / "format_1"
        again = shutil.copytree(sample, self.work / "again")
        self.solve(["run", again / "case.yaml"] + sets("time={end: 20.000000001, step: 2}"), "--resume", out=again)
        with h5py.File(sample / "checkpoint.h5") as stored, h5py.File(again / "checkpoint.h5") as rewritten:
            for name in stored.keys() - {"header", "pressure"}:  # a step so short magnifies rounding in pressure
                if not name.startswith("increment_"):
                    np.testing.assert_allclose(rewritten[name], stored[name], 1e-6, 1e-9, err_msg=name)
        self.resume_stored("format_1")


class Stopping(Case):
    def assert_stopped(self, process, reason):
        output = process.communicate(timeout=120)[0]
        self.assertEqual(process.returncode, 85, output)
        result = summary(self.out)
        self.assertEqual((result["status"], result["reason"]), ("stopped", reason))
        self.assertEqual(checkpoint_time(self.out / "checkpoint.h5"), result["time"])
        self.assertEqual(snapshot(self.out)["time"], result["time"])

    def test_a_signal_to_any_one_rank_stops_all(self):
        for rank, number in enumerate((signal.SIGTERM, signal.SIGINT, signal.SIGUSR1)):
            process = self.start_endless(ranks=3)
            children = [pid for task in Path(f"/proc/{process.pid}/task").iterdir()
                        for pid in (task / "children").read_text().split()]
            os.kill(int(children[rank]), number)
            self.assert_stopped(process, "signal")

    def test_mpirun_passes_on_sigusr1(self):
        process = self.start_endless(ranks=2)
        process.send_signal(signal.SIGUSR1)
        self.assert_stopped(process, "signal")

    def test_a_stop_file_is_obeyed_and_removed(self):
        process = self.start_endless(ranks=2)
        (self.out / "STOP").touch()
        self.assert_stopped(process, "stop_file")
        self.assertFalse((self.out / "STOP").exists())

    def test_the_wall_clock_gives_checkpoints_and_a_stop(self):
        process = self.start(ENDLESS, "--max-wall-time", "2s", *sets("checkpoint.wall_interval=0.1"))
        self.assert_stopped(process, "wall_time")
        self.assertGreater(checkpoint_time(self.out / "checkpoint.previous.h5"), 0)

    def test_a_chain_of_stops_equals_an_unbroken_run(self):
        case = cavity("time={end: 6, step: 1}")
        for _ in range(5):
            self.solve(case, "--resume", "--max-wall-time", "0.001", status=85)
        self.solve(case, "--resume")
        self.solve(case, out=self.work / "whole")
        self.assert_same_run(self.out, self.work / "whole", 0)

    def test_sigkill_at_any_moment_loses_nothing(self):
        """Ten kills to a run. INGOT_KILLS sets how many in all."""
        mould = "regions=[{material: insulation, shape: {box: {from: [0, 0], to: [0.01, 0.06]}}}]"
        steel = ["alloy={preset: low_alloy_steel, density: {solid: 7600, liquid: 7340}}",
                 "alloy.dendrite_arm_spacing={coefficient: 200 um}", "time.end=250"]
        grains = "alloy.grains={diameter: 0.1 mm, packing: 0.3, density_excess: 200, columnar_gradient: 3000}"
        stirred = ["domain.geometry=axisymmetric", "numerics.turbulence=eddy_viscosity",
                   "sources=[{heat: [[20, 1e6], [30, 0]]}, "
                   "{rotating_field: {flux_density: 1 mT, frequency: 20, conductivity: 1e6}}]"]
        kinds = [[VARYING_WALL], [mould, *steel], [mould, *steel, "pull=0.1 mm/s", "boundaries.y_max.flow=open"],
                 [mould, *steel, grains], [VARYING_WALL, *stirred]]
        for seed in range(int(os.environ.get("INGOT_KILLS", 50)) // 10):
            shutil.rmtree(self.out, ignore_errors=True)
            kind = seed % len(kinds)
            self.kill_and_resume(kinds[kind], self.work / f"whole{kind}", random.Random(seed))

    def kill_and_resume(self, settings, whole, moments):
        # A checkpoint at every step and many snapshots, so that most of the time goes on writing.
        case = cavity(*settings, "time.step=1", "checkpoint.interval=1", "output.interval=5")
        self.solve(case, "--resume", out=whole)
        mid_write = 0
        for kill in range(10):
            process = self.start(case, "--resume")
            process.stdout.readline()
            if kill > 0:
                wait_for(lambda: len(snapshot_files(self.out)) > 2 * kill)
            time.sleep(moments.uniform(0, 0.01))
            if kill % 2:
                wait_for((self.out / "checkpoint.h5.tmp").exists)
            process.kill()
            self.assertNotIn("damaged", process.communicate()[0])
            self.assertEqual(process.returncode, -signal.SIGKILL)
            mid_write += any(self.out.rglob("*.tmp"))
        self.assertGreater(mid_write, 0)
        self.assertIn("resuming", self.solve(case, "--resume").stdout)
        self.assert_same_run(self.out, whole, 0)


if __name__ == "__main__":
    main()
