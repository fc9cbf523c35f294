"""Protected results, full disks and numerical failures."""

import os
import resource
import shutil
import subprocess

from support import (INGOT, Case, cavity, column, command, contents, main, snapshot, snapshot_files,
                     summary)


class Folders(Case):
    def test_results_are_replaced_only_on_request_and_only_ingots_own(self):
        self.solve(cavity("time.end=60"))
        mine = [self.out / name for name in ("notes.txt", "fields/mine.h5", "lines/mine.csv")]
        for file in mine:
            shutil.copy(self.out / "lines" / "h30.csv", file)
        before = contents(self.out)
        self.assertIn("already holds results", self.solve(cavity(), ranks=2, status=2).stderr)
        self.assertEqual(contents(self.out), before)

        self.solve(cavity("time.end=1", "output.lines={}"), "--overwrite")
        self.assertTrue(all(file.read_bytes() == before[file] for file in mine))
        self.assertEqual([file.stem for file in snapshot_files(self.out)], ["000000", "000001", "mine"])
        self.assertFalse((self.out / "lines" / "h30.csv").exists())

    def test_a_users_own_case_file_is_never_replaced(self):
        text = self.ingot("cases", "sn10pb_cavity").stdout
        (self.work / "case.yaml").write_text(text)
        self.assertIn("not written by ingot",
                      self.solve(["run", "case.yaml"], "--overwrite", out=self.work, status=2).stderr)
        self.assertEqual((self.work / "case.yaml").read_text(), text)

    def test_two_runs_cannot_share_a_folder(self):
        first = self.start_endless()
        for flag in ("--resume", "--overwrite"):
            self.assertIn("in use by another run", self.solve(cavity(), flag, status=2).stderr)
        self.assertIsNone(first.poll())

    def test_an_unwritable_folder_is_an_io_failure(self):
        (self.work / "file").touch()
        self.assertIn("file", self.solve(cavity(), out=self.work / "file" / "out", ranks=2, status=4).stderr)
        self.out.mkdir(mode=0o555)
        self.work.chmod(0o755)
        program = shutil.copy(INGOT, self.work)
        unprivileged = {"user": 65534, "env": os.environ | {"HOME": str(self.work)}} if os.geteuid() == 0 else {}
        result = self.call([program, *cavity(), "--output", self.out], status=4, **unprivileged)
        self.assertIn("Permission denied", result.stderr)

    def assert_recovers(self, case, out):
        self.assertGreater(len(snapshot_files(out)), 1)
        self.assertEqual(list(out.rglob("*.tmp")), [])
        self.assertIn("resuming", self.solve(case, "--resume", out=out).stdout)
        self.solve(case, out=self.work / "whole")
        self.assert_same_run(out, self.work / "whole", 1e-2)

    def test_a_file_size_limit_leaves_earlier_output_whole(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_FSIZE, (150000, 150000))

        case = cavity("time.step=0.5", "checkpoint.interval=20")
        self.assertIn("File too large", self.solve(case, status=4, preexec_fn=limit).stderr)
        self.assert_recovers(case, self.out)

    def test_a_full_disk_leaves_earlier_output_whole(self):
        """On a small memory-backed disk that only this test's processes can see."""
        self.out.mkdir()
        private = ["unshare", "--mount", "--map-root-user", "sh", "-c"]
        mount = 'mount -t tmpfs -o size=400k tmpfs "$0"'
        if not shutil.which("unshare") or subprocess.run(private + [mount, self.out]).returncode:
            self.skipTest("this machine allows no private mounts")
        case = cavity("time={end: 100, step: 1}", "output.interval=5", "checkpoint.interval=10")
        script = mount + ' && { "$@"; status=$?; cp -r "$0" copy; exit $status; }'
        result = self.call(private + [script, self.out] + command(case + ["--output", self.out], 2), status=4)
        self.assertEqual(result.stderr.count("No space left on device"), 1)
        self.assert_recovers(case, self.work / "copy")


class Numerics(Case):
    STARVED = ["-pressure_ksp_max_it", "1", "-pressure_pc_type", "none"]

    def test_a_failed_solve_is_redone_with_gamg_and_said_so(self):
        result = self.solve(cavity("time={end: 5, step: 1}"), *self.STARVED, ranks=2)
        self.assertEqual(result.stderr.count("redone with GAMG"), 1)
        self.assertGreater(summary(self.out)["solvers"]["pressure"]["fallbacks"], 0)

    def test_when_all_fails_the_last_good_state_is_saved(self):
        self.solve(cavity("time.end=10"))
        hopeless = self.STARVED + ["-pressure_fallback_ksp_max_it", "1", "-pressure_fallback_pc_type", "none"]
        result = self.solve(cavity("time.end=20"), "--resume", *hopeless, ranks=3, status=3)
        self.assertRegex(result.stderr, r"the pressure stage failed at t = 10 s .* near \(.*\) m: .* Try ")
        self.assertEqual(result.stderr.count("ingot: error"), 1)
        self.assertEqual(summary(self.out)["status"], "failed")
        self.solve(cavity("time.end=20"), "--resume")

    def test_cooling_past_absolute_zero_fails(self):
        case = cavity("time={end: 1000, step: 1}", "boundaries.x_max.thermal={type: flux, value: -3e5}")
        self.assertIn("below absolute zero", self.solve(case, ranks=2, status=3).stderr)
        self.assertGreater(snapshot(self.out)["temperature"].min(), -273.15)
        self.assertEqual(snapshot(self.out)["time"], column(self.out / "history.csv", "time")[-1])

    def test_a_case_that_cannot_solidify_is_told_so(self):
        self.assertIn("can never solidify", self.solve(cavity("boundaries={}"), status=2).stderr)
        heated = "boundaries.x_min={thermal: {type: temperature, value: 260}}"
        self.assertIn("never solidify", self.solve(cavity(heated, "output.interval=never"), status=3).stderr)


if __name__ == "__main__":
    main()
