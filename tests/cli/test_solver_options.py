"""PETSc's choices: each gives the same answer, or a clear status 2."""

import re
import subprocess
import unittest

import numpy as np

from support import INGOT, SANITIZED, Case, cavity, main, sets, snapshot, summary

# With a little superheat: exactly at the liquidus, rounding decides which cells count as mush.
CASE = cavity("domain.cells=[16,16]", "time={end: 4, step: 0.5}", "initial.temperature=219.5", "output={}", "solver={}")

WORKING = [
    "-pressure_pc_type mg", "-pressure_pc_type mg -pressure_pc_mg_levels 3", "-energy_pc_type mg -momentum_pc_type mg",
    "-pressure_pc_type asm -energy_pc_type gamg", "-pressure_pc_type sor -solute_pc_type jacobi",
    "-pressure_pc_type redundant -pressure_ksp_type preonly", "-pressure_ksp_type gmres -energy_ksp_type fgmres",
    "-pressure_ksp_type minres", "-pressure_ksp_type pipecg", "-pressure_ksp_type tfqmr", "-momentum_ksp_type gcr",
    "-pressure_ksp_norm_type preconditioned", "-mat_type mpiaij", "-mat_type sell", "-mat_type baij", "-mat_type dense",
    "-pressure_mat_type sbaij",
    "-pressure_fallback_ksp_max_it 99 -pressure_fallback_mg_levels_ksp_type richardson"]
ON_ONE_RANK = ["-pressure_pc_type ilu", "-pressure_pc_type eisenstat"]
# These claim to have converged when they have not.
REDONE = ["-pressure_ksp_type preonly -pressure_pc_type jacobi", "-pressure_ksp_norm_type none -pressure_ksp_max_it 1"]
REFUSED = {
    "-mat_type sbaij": "symmetric", "-mat_type shell": "the choices are", "-pressure_ksp_type bicg": "transpose",
    "-pressure_pc_type fieldsplit": "pressure solver", "-energy_sub_pc_type mg": "outermost",
    "-pressure_fallback_pc_type gmag": "gmag", "-pressure_ksp_converged_reason ascii:nodir/x": "nodir/x"}
PETSC = re.search(r"PETSc (\d+)\.(\d+)", subprocess.check_output([INGOT, "--version"], text=True))
if (int(PETSC[1]), int(PETSC[2])) < (3, 26):
    WORKING += ["-pressure_ksp_diagonal_scale", "-energy_ksp_diagonal_scale -momentum_ksp_diagonal_scale"]
    REFUSED["-pressure_pc_type ingot_mg -pressure_ksp_diagonal_scale"] = "diagonal_scale"


class Choices(Case):
    def check_table(self, ranks):
        self.solve(CASE, *sets("solver.preset=direct"), out=self.work / "exact")
        exact = snapshot(self.work / "exact")
        for options in WORKING + REDONE + (ON_ONE_RANK if ranks == 1 else []):
            with self.subTest(options):
                result = self.solve(CASE, "--overwrite", *options.split(), ranks=ranks)
                self.assertEqual(result.stderr.count("ingot:"), options in REDONE, result.stderr)
                for name in ("velocity", "temperature", "concentration"):
                    np.testing.assert_allclose(snapshot(self.out)[name], exact[name], 0, 2e-3 * np.ptp(exact[name]))
        for options, cause in (REFUSED | dict.fromkeys(ON_ONE_RANK if ranks > 1 else [], "pressure")).items():
            with self.subTest(options):
                self.assertIn(cause, self.solve(CASE, "--overwrite", *options.split(), ranks=ranks, status=2).stderr)

    def test_on_one_rank(self):
        self.check_table(1)

    def test_on_two_ranks(self):
        self.check_table(2)

    def test_pcmg_is_multigrid_on_a_grid_that_does_not_halve(self):
        self.solve(CASE, *sets("domain.cells=[75,61]"), "-pressure_pc_type", "mg", ranks=2)
        pressure = summary(self.out)["solvers"]["pressure"]
        self.assertLess(pressure["iterations"], 25 * pressure["solves"])

    def test_only_options_that_are_never_used_are_reported(self):
        melting = ["run", "gallium_melting"] + sets("domain.cells=[12,12]", "time.end=30", "solver={}")
        self.assertEqual(self.solve(melting, "-pressure_mg_levels_pc_sor_its", "2").stderr, "")
        for options, advice in (("-solute_sub_pc_type sor", "never had to solve for solute"),
                                ("-pressure_fallback_ksp_max_itt 5", "misspelt")):
            self.assertIn(advice, self.solve(melting, "--overwrite", *options.split()).stderr)

    @unittest.skipIf(SANITIZED, "the sanitizers take memory of their own")
    def test_the_memory_estimate_of_direct_covers_its_factors(self):
        case = cavity("domain={size: [1, 1, 1], cells: [20, 20, 20]}", "output={}",
                      "solver.preset=direct", "time={end: 0.2, step: 0.1}")
        line = next(line for line in self.ingot("check", *case[1:]).stdout.splitlines() if "memory estimate" in line)
        self.solve(case)
        self.assertAlmostEqual((int(line.split()[3]) + 50) * 1e6 / summary(self.out)["peak_memory_bytes"], 1, delta=0.3)


if __name__ == "__main__":
    main()
