"""`run`, `check`, `cases` and `keys`, and the files that a run leaves."""

import json
import os
import pty
import re
import subprocess

import h5py
import numpy as np

from support import (ROOT, TIGHT, Case, block, cavity, column, command, main, rows, sets, snapshot,
                     snapshot_files, summary)


class Results(Case):
    def test_a_run_leaves_every_promised_file(self):
        self.solve(cavity("output.interval=100", "output.times=[5, 38]"))
        result = summary(self.out)
        times = [snapshot(self.out, n)["time"] for n in range(len(snapshot_files(self.out)))]
        self.assertEqual(times, [0, 5, 38, 100, 200, 300, 400, result["time"]])
        self.assertEqual((result["status"], result["ranks"]), ("finished", 1))
        self.assertLess(result["solute_error"] + result["energy_error"], 1e-10)
        self.assertLess(result["probes"]["E"]["solidification_time"], result["solidification_time"])
        self.assertGreater(min(result["stage_seconds"][name] for name in result["solvers"]), 0)

        final = snapshot(self.out)
        excess = final["concentration"] / 10 - 1
        self.assertAlmostEqual(result["segregation_index"], np.sqrt(np.mean(excess**2)), 12)
        self.assertEqual(result["concentration_max"], final["concentration"].max())
        self.assertEqual(final["liquid_fraction"].max(), 0)
        self.assertEqual((final["velocity"].shape, final["pressure"].shape), ((12, 10, 3), (12, 10)))
        np.testing.assert_allclose(final["x"], np.linspace(0, 0.05, 11))
        with h5py.File(snapshot_files(self.out)[-1]) as file:
            self.assertEqual(file.attrs["format_version"], 1)
            self.assertTrue(all(file[name].attrs["units"] for name in file))

        self.assertEqual(len(rows(self.out / "history.csv")), result["steps"] + 1)
        self.assertAlmostEqual(column(self.out / "probes.csv", "E.concentration")[-1],
                               final["concentration"][5:7, 4:6].mean(), 12)
        line = self.out / "lines" / "h30.csv"
        self.assertEqual(sorted(set(column(line, "time"))), times)
        self.assertAlmostEqual(column(line, "temperature")[-1], final["temperature"][5:7, -1].mean(), 10)

    def test_wall_heat_flows_add_up_to_the_heat_lost(self):
        self.solve(cavity())
        history = self.out / "history.csv"
        heat = (column(history, "heat_flow_x_max") * column(history, "step_size")).sum()
        lost = 7000 * 0.05 * 0.06 * (260 * (219.14 - snapshot(self.out)["temperature"].mean()) + 6.1e4)
        self.assertAlmostEqual(-heat / lost, 1, 10)

    def test_files_are_the_same_on_any_rank_count(self):
        case = block("time={end: 20, step: 1}", TIGHT, "initial.perturbation={type: random}",
                     "initial.temperature=216")
        self.solve(case)
        self.assertEqual(snapshot(self.out)["velocity"].shape, (6, 3, 10, 3))
        for ranks in (2, 3, 4):
            self.solve(case, out=self.work / str(ranks), ranks=ranks)
            self.assert_same_run(self.work / str(ranks), self.out, 1e-7)

    def test_the_resolved_case_and_the_output_of_check_repeat_the_run(self):
        case = cavity("time.end=20", "alloy.dendrite_arm_spacing=80 um")
        self.solve(case)
        (self.work / "checked.yaml").write_text(self.ingot("check", *case[1:]).stdout)
        for source in (self.out / "case.yaml", self.work / "checked.yaml"):
            self.ingot("run", source)
            self.assert_same_run(self.work / "results" / source.stem, self.out, 0)

    def test_odd_names_stay_text(self):
        out = self.work / "a <b> & 'c' é"
        self.solve(cavity("time.end=1", """output.probes={'x, "y"': [0, 0], '=1+1': [0, 0]}"""), out=out)
        self.assertIn('x, "y".speed', rows(out / "probes.csv")[0])
        self.assertIn("'=1+1.speed", rows(out / "probes.csv")[0])
        self.assertEqual(list(summary(out)["probes"]), ['x, "y"', "=1+1"])


class CommandLine(Case):
    def test_bad_input_is_reported_once_and_nothing_is_written(self):
        text = self.ingot("cases", "sn10pb_cavity").stdout.replace("cells:", "cels:")
        (self.work / "mine.yaml").write_text(text)
        for ranks in (1, 3):
            result = self.solve(["run", "mine.yaml"], ranks=ranks, status=2)
            self.assertEqual(result.stderr.count("mine.yaml:6: domain.cels: unknown key; did you mean"), 1)
            self.assertEqual(result.stdout, "")
        self.assertFalse(self.out.exists())

    def test_usage_errors_name_the_cause(self):
        for words, cause in [(["rnu"], "did you mean 'run'"), (["run"], "CASE is required"),
                             (["run", "sn10pb_cavty"], "did you mean 'sn10pb_cavity'"),
                             (["cases", "nothing"], "nothing shipped"),
                             (cavity() + ["--outptu"], "--outptu"),
                             (cavity() + ["--resume", "--overwrite"], "excludes"),
                             (cavity() + ["--max-wall-time", "soon"], "not a duration"),
                             (cavity() + ["-options_file", "absent"], "no file absent"),
                             (cavity() + ["-pressure_pc_type", "gmag"], "gmag"),
                             (cavity("solver.options=rtol 1"), "begin with a dash"),
                             (block("domain.cells=[1200,1200,1200]"), "GB of memory")]:
            self.assertIn(cause, self.ingot(*words, status=2).stderr)
        self.assertIn("3 ranks", self.solve(cavity("domain.cells=[2,2]"), ranks=3, status=2).stderr)
        self.assertEqual(self.ingot("--version", ranks=2).stdout.count("PETSc"), 1)

    def test_petsc_options_work_and_misspelt_ones_are_reported(self):
        (self.work / "mine.opts").write_text("-pressure_ksp_monitor\n")
        result = self.solve(cavity("time.end=1", "solver.options=-energy_ksp_rtl 1"), "-log_view",
                            "-options_file", "mine.opts", "-pressure_ksp_typ", "cg", ranks=2)
        self.assertIn("Residual norms for pressure_ solve", result.stdout)
        for stage in ("momentum", "pressure", "solute", "energy"):
            self.assertRegex(result.stdout, rf"Event Stage \d+: {stage}")
        self.assertEqual(result.stderr.count("warning"), 2)
        self.assertIn("-pressure_ksp_typ;", result.stderr)
        self.assertIn("-energy_ksp_rtl;", result.stderr)

    def test_options_override_in_order(self):
        def pressure_solver(*more):
            case = cavity("time={end: 1, step: 1}")
            return self.solve(case, "--overwrite", "-pressure_ksp_view", *more).stdout

        built_in = pressure_solver(*sets("solver={}"))
        for word in ("type: cg", "type: gamg", "type: seqaij"):
            self.assertIn(word, built_in)
        self.assertIn("type: ingot_mg", pressure_solver())
        in_case = sets("solver.options=-pressure_pc_type sor")
        self.assertIn("type: sor", pressure_solver(*in_case))
        self.assertIn("type: jacobi", pressure_solver(*in_case, "-pressure_pc_type", "jacobi"))
        self.assertIn("type: ingot_mg",
                      pressure_solver(*sets("solver={}"), "-options_file", ROOT / "options" / "fast.opts"))

    def test_progress_rewrites_one_line_only_on_a_terminal(self):
        def on_terminal(ranks):
            reader, terminal = pty.openpty()
            subprocess.run(command(cavity("time.end=5") + ["--output", self.out, "--overwrite"], ranks),
                           stdin=subprocess.DEVNULL, stdout=terminal, check=True)
            text = os.read(reader, 100000).decode()
            os.close(reader)
            os.close(terminal)
            return text

        self.assertRegex(on_terminal(1), r"\rt = \S+ s  solid \S+%.*remaining .*\x1b\[K")
        for text in (on_terminal(2), self.solve(cavity("time.end=5"), "--overwrite").stdout):
            self.assertIn("remaining", text)
            self.assertNotIn("\x1b", text)

    def test_the_manual_has_the_key_table(self):
        self.assertIn(self.ingot("keys").stdout, (ROOT / "docs" / "keys.md").read_text())

    def test_the_cases_in_the_manual_are_valid(self):
        for page in ("README.md", "docs/case-files.md", "docs/castings.md", "docs/shrinkage.md",
                     "docs/sources.md"):
            (self.work / "shown.yaml").write_text((ROOT / page).read_text().split("```yaml")[1].split("```")[0])
            self.assertEqual(self.solve(["run", "shown.yaml"], "--overwrite", *sets("time.end=0.01")).stderr, "")

    def test_every_shipped_case_runs_coarsely(self):
        listing = self.ingot("cases").stdout
        too_coarse = {"steel_ingot": ["'hot_top'.* thinner than a cell"],
                      "afrodite": ["needs eight cells"],
                      "freckle_3d_tall": ["likely to be numerical"],
                      "freckle_3d_tall_slip": ["likely to be numerical"]}
        for file in (ROOT / "cases").glob("*.yaml"):
            with self.subTest(file.stem):
                self.assertIn(file.stem, listing)
                cells = json.loads(re.search(r"cells: (\[.*\])", file.read_text())[1])
                self.assertEqual(self.ingot("check", file.stem).stderr, "")
                if "shape:" in file.read_text():  # their main features must stay a cell thick
                    cells = [count // 4 for count in cells]
                else:
                    cells = [6, 4, 8] if len(cells) == 3 else [12, 12]
                result = self.ingot("run", file.stem, "--quiet", *sets(f"domain.cells={cells}", "time.tolerance=0.1"))
                said = "".join(f".*{words}.*\n" for words in too_coarse.get(file.stem, []))
                self.assertRegex(result.stdout + result.stderr, rf"\A{said}\Z")
                done = summary(self.work / "results" / file.stem)
                self.assertLess(done["solute_error"] + done["energy_error"], 1e-10)
                self.assertGreater(column(self.work / "results" / file.stem / "history.csv", "top_speed").max(), 0)


if __name__ == "__main__":
    main()
