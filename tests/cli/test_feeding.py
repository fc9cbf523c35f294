"""Shrinkage and pulling, as a founder would use them."""

import sys

import numpy as np

from support import ROOT, Case, cavity, column, main, rows, sets, snapshot, snapshot_files, summary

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
        np.testing.assert_allclose(errors, [48, 15, 51, 17, 15, 27, 177, 93], atol=2)

    def test_a_snapshot_keeps_its_voids(self):
        case = cavity("alloy.density={solid: 7400, liquid: 7000}", "time.end=200")
        self.solve(case)
        self.solve(case + sets(f"initial={{from: {snapshot_files(self.out)[-1]}}}", "time.end=1"), out=self.work / "on")
        self.assertGreater(snapshot(self.out)["porosity"].max(), 0.1)
        found, expected = snapshot(self.work / "on", 0)["porosity"], snapshot(self.out)["porosity"]
        self.assertAlmostEqual(found.mean(), expected.mean(), 12)
        np.testing.assert_allclose(found, expected, atol=0.01)


BILLET = ["run", "dc_billet"] + sets(
    "alloy={preset: Al-4.5Cu, density: {solid: 2553, liquid: 2439}, microsegregation: scheil}",
    "domain={geometry: axisymmetric, size: [0.1, 0.4], cells: [10, 30]}", "pull=1 mm/s", "initial={temperature: 720}",
    "boundaries={y_max: {flow: open}, x_max: {patches: ["
    "{from: 0.3, to: 0.35, thermal: {type: convection, h: 1000, ambient: 30}}, "
    "{from: 0, to: 0.3, thermal: {type: convection, h: 10000, ambient: 30}}]}}",
    "output={interval: never, probes: {foot: [0.05, 0.05]}}")
SAND = "{name: sand, material: silica_sand}"
CHILL = "{name: chill, material: cast_iron, shape: {box: {from: [0, 0], to: [0.051, 0.031]}}}"
PART = "{name: part, material: alloy, shape: {box: {from: [0, 0.031], to: [0.051, 0.062]}}}"
RISER = "{name: riser, material: alloy, shape: {box: {from: [0, 0.062], to: [0.038, 0.1]}}}"


def chilled(*regions):
    return cavity(
        "alloy={preset: Al-4.5Cu, density: {solid: 2553, liquid: 2439}, dendrite_arm_spacing: {coefficient: 50 um}}",
        "domain={size: [0.12, 0.1], cells: [24, 20]}", "initial={temperature: 700}", "boundaries={}",
        f"regions=[{', '.join(regions)}]", "interfaces=[{between: [alloy, chill], h: 1500}]",
        "output={interval: never, times: [100], lines: {axis: {from: [0, 0.035], to: [0, 0.1]}}}")


class Results(Case):
    def test_a_riser_is_told_from_its_part(self):
        self.solve(chilled(SAND, CHILL, PART, RISER))
        done = summary(self.out)
        part, riser = done["regions"]["part"], done["regions"]["riser"]
        self.assertAlmostEqual(part["volume"], 0.051 * 0.031, 12)
        self.assertAlmostEqual(riser["void_volume"] / (part["volume"] + riser["volume"]), 1 - 2439 / 2553, 4)
        self.assertLess(part["solidification_time"], riser["solidification_time"])
        self.assertEqual(riser["solidification_time"], done["solidification_time"])
        fields = snapshot(self.out)
        self.assertAlmostEqual(fields["volume"][fields["metal"] == 1].sum(), 0.051 * 0.031 + 0.038**2, 12)
        line = rows(self.out / "lines" / "axis.csv")[-1]
        self.assertGreater(float(line["porosity"]), 0.1)
        self.assertGreater(float(line["niyama"]), 0)

    def test_a_part_ends_at_its_riser_wherever_the_grid_falls(self):
        times = []
        for rows_of_cells in (20, 21, 22):
            self.solve(chilled(SAND, CHILL, PART, RISER) + sets(f"domain.cells=[24, {rows_of_cells}]"), "--overwrite")
            times.append(summary(self.out)["regions"]["part"]["solidification_time"])
        self.assertLess(np.ptp(times), 0.02 * times[0])

    def test_a_trace_of_void_does_not_set_the_extremes(self):
        leanest = []
        for density in ("2439", "{solid: 2439.24, liquid: 2439}"):
            self.solve(chilled(SAND, CHILL, PART, RISER) + sets(
                f"alloy.density={density}", "alloy.microsegregation=scheil"), "--overwrite")
            leanest.append(summary(self.out)["concentration_min"])
        self.assertAlmostEqual(leanest[1] / leanest[0], 1, delta=0.01)

    def test_a_gap_passes_what_its_chill_takes_up(self):
        self.solve(chilled("{thermal: adiabatic}", CHILL, PART) + sets(
            "materials.cast_iron={density: 7000, specific_heat: 500, conductivity: 40}", "time.end=100"))
        history, fields = self.out / "history.csv", snapshot(self.out)
        taken = 7000 * 500 * (fields["volume"] * (fields["temperature"] - 25))[fields["region"] == 2].sum()
        self.assertAlmostEqual(column(history, "gap_heat_flow_1") @ column(history, "step_size") / taken, 1, 9)
        self.assertEqual(list(rows(history)[0])[-1], "step_limit")
        self.assertLessEqual({"growth", "landing", "wall_layer"}, {row["step_limit"] for row in rows(history)})

    def test_a_strand_has_its_shell_its_patches_and_its_inflow(self):
        self.solve(BILLET + sets("time.end=60"))
        done, history = summary(self.out), self.out / "history.csv"
        self.assertIsNone(done["probes"]["foot"]["solidification_time"])
        np.testing.assert_allclose(column(history, "patch_heat_flow_x_max_1") +
                                   column(history, "patch_heat_flow_x_max_2"), column(history, "heat_flow_x_max"))
        pulled = 2439 * np.pi * 0.1**2 * 1e-3 * 60
        shrunk = (2553 - 2439) * np.pi * 0.1**2 * 0.4 * done["solid_fraction"]
        self.assertTrue(pulled < done["mass_inflow"] - shrunk < pulled * 2553 / 2439)
        shell = column(self.out / "lines" / "shell.csv", "shell_thickness")[-30:]
        self.assertEqual(shell[0], 0)
        self.assertGreater(shell[-1], 0.03)


class GoingOn(Case):
    def start_from(self, case, index, *settings):
        on = self.work / "on"
        said = self.solve(case + sets(f"initial={{from: {snapshot_files(self.out)[index]}}}", *settings),
                          "--overwrite", out=on).stderr
        return on, said

    def test_a_snapshot_goes_on_as_the_run_did(self):
        case = chilled(SAND, CHILL, PART, RISER)
        self.solve(case)
        on, said = self.start_from(case, 1)
        self.assertEqual(said, "")
        self.assertAlmostEqual(summary(on)["solidification_time"] + 100, summary(self.out)["solidification_time"],
                               delta=1)
        for name in ("local_solidification_time", "dendrite_arm_spacing", "thermal_gradient"):
            np.testing.assert_allclose(snapshot(on)[name], snapshot(self.out)[name], 0.1, err_msg=name)

    def test_so_do_those_of_random_castings(self):
        for seed in range(6):
            with self.subTest(seed=seed):
                random = np.random.default_rng(seed)
                stop = random.uniform(10, 150)
                case = chilled(SAND, CHILL, PART, RISER) + sets(
                    f"domain.cells={random.integers(16, 28, 2).tolist()}", f"output.times=[{stop}]",
                    f"domain.geometry={random.choice(['cartesian', 'axisymmetric'])}",
                    f"alloy.microsegregation={random.choice(['lever', 'scheil'])}",
                    f"alloy.density={{liquid: 2439, solid: {random.uniform(2450, 2700)}}}")
                self.solve(case, "--overwrite")
                on = self.start_from(case, 1)[0]
                whole, rest = summary(self.out), summary(on)
                self.assertAlmostEqual((stop + rest["time"]) / whole["time"], 1, delta=0.01)
                self.assertAlmostEqual(rest["porosity"], whole["porosity"], delta=1e-4)
                sound = snapshot(self.out)["porosity"] < 0.005
                spreads = [np.linalg.norm(snapshot(run)["concentration"][sound] - 4.5) for run in (on, self.out)]
                self.assertAlmostEqual(spreads[0] / spreads[1], 1, delta=0.05)
                # What drains from the top of a riser depends on the steps, and the two runs take different ones.
                finely = case + sets("time.tolerance=0.005")
                self.solve(finely, "--overwrite")
                whole, rest = summary(self.out), summary(self.start_from(finely, 1)[0])
                self.assertAlmostEqual(rest["segregation_index"] / whole["segregation_index"], 1, delta=0.05)

    def test_a_change_in_shrinkage_is_named(self):
        two = chilled(SAND, CHILL, PART)
        one = two + sets("alloy.density=2439")
        for first, second, told in ((two, one, "voids of this snapshot are filled"), (one, two, "has left voids")):
            self.solve(first, "--overwrite")
            self.assertIn(told, self.start_from(second, 1, "time.end=1")[1])

    def test_moulds_are_found_by_name_and_place(self):
        self.solve(chilled(SAND, CHILL, PART))
        stored = snapshot(self.out, 1)
        cover = "{name: cover, material: insulation, shape: {box: {from: [0, 0.062], to: [0.05, 0.1]}}}"
        on, said = self.start_from(chilled("{material: silica_sand}", cover, CHILL, PART), 1, "time.end=1")
        started = snapshot(on, 0)
        covered = started["region"] == 2
        np.testing.assert_allclose(started["temperature"][~covered], stored["temperature"][~covered], 1e-6)
        np.testing.assert_allclose(started["temperature"][covered], 25)
        self.assertEqual(said.count("no mould of"), 1)
        self.assertIn("'cover'", said)

    def test_a_strand_keeps_its_inlet_and_takes_a_new_speed(self):
        self.solve(BILLET)
        on, _ = self.start_from(BILLET, -1)
        self.assertAlmostEqual(summary(on)["sump_depth"], summary(self.out)["sump_depth"], 4)
        self.solve(BILLET + sets("pull=2 mm/s"), "--resume")
        self.solve(BILLET + sets("pull=2 mm/s"), "--overwrite", out=on)
        self.assertAlmostEqual(summary(on)["sump_depth"], summary(self.out)["sump_depth"], 3)

    def test_a_new_speed_settles_as_fully_after_a_long_cast(self):
        self.solve(BILLET + sets("time={end: 12000, step: 20}"))
        said = self.solve(BILLET + sets("pull=2 mm/s"), "--resume").stderr
        self.assertNotIn("steady", said)
        settled = snapshot(self.out)["temperature"]
        self.solve(BILLET + sets("pull=2 mm/s", "time={end: 17000, step: 2}"), "--resume")
        np.testing.assert_allclose(snapshot(self.out)["temperature"], settled, atol=0.1)


if __name__ == "__main__":
    main()
