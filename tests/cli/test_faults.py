"""Protected results, full disks and numerical failures."""

import fcntl
import os
import resource
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor

from support import (INGOT, TIGHT, Case, cavity, column, command, contents, main, snapshot, snapshot_files,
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

    def test_either_kind_of_lock_keeps_a_run_out(self):
        self.out.mkdir()
        for lock in (fcntl.lockf, fcntl.flock):
            with open(self.out / ".ingot.lock", "w") as file:
                lock(file, fcntl.LOCK_EX)
                self.assertIn("in use by another run", self.solve(cavity(), status=2).stderr)

    def test_an_unwritable_folder_is_an_io_failure(self):
        (self.work / "file").touch()
        self.assertIn("file", self.solve(cavity(), out=self.work / "file" / "out", ranks=2, status=4).stderr)
        self.out.mkdir(mode=0o555)
        self.work.chmod(0o755)
        program = shutil.copy(INGOT, self.work)
        unprivileged = {"user": 65534, "env": os.environ | {"HOME": str(self.work)}} if os.geteuid() == 0 else {}
        result = self.call([program, *cavity(), "--output", self.out], status=4, **unprivileged)
        self.assertIn("Permission denied", result.stderr)

    def test_lone_processes_leave_each_other_and_the_temporary_folder_alone(self):
        scratch = self.work / "scratch"
        scratch.mkdir()

        def start(number):
            self.solve(cavity("time={end: 1, step: 1}"), out=f"run{number}", env=os.environ | {"TMPDIR": str(scratch)})

        with ThreadPoolExecutor(8) as pool:
            list(pool.map(start, range(24)))
        self.assertEqual(list(scratch.iterdir()), [])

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
        case = cavity("time={end: 100, step: 1}", "output.interval=5", "checkpoint.interval=10", TIGHT)
        script = mount + ' && { "$@"; status=$?; cp -r "$0" copy; exit $status; }'
        result = self.call(private + [script, self.out] + command(case + ["--output", self.out], 2), status=4)
        self.assertEqual(result.stderr.count("No space left on device"), 1)
        self.assert_recovers(case, self.work / "copy")


class Ranks(Case):
    """Ranks that do not see the same things must end with the cause, and not wait for each other."""

    def apart(self, first, second):
        for name in "ab":
            (self.work / name).mkdir(exist_ok=True)
        launcher = command([], 2)[0]
        words = [launcher, "-n", 1, "-wdir", "a", INGOT, *first, ":", "-n", 1, "-wdir", "b", INGOT, *second]
        return self.call(words, status=2).stderr

    def test_a_results_folder_that_is_not_shared(self):
        (self.work / "b" / "results" / "sn10pb_cavity" / "fields").mkdir(parents=True)
        for case in (cavity(), ["sweep", "convection"]):
            self.assertIn("do not share the results folder", self.apart(case, case))
        self.assertEqual(list(self.work.rglob(".ingot-token*")), [])

    def test_an_options_file_that_is_not_shared(self):
        case = cavity() + ["--output", self.out, "-options_file", "mine.opts"]
        for holder in "ab":
            file = self.work / holder / "mine.opts"
            file.parent.mkdir(exist_ok=True)
            file.write_text("-pressure_ksp_rtol 1e-4\n")
            self.assertIn("no file mine.opts", self.apart(case, case))
            file.unlink()

    def test_different_arguments(self):
        for more in (["--outptu"], ["--set", "time.end=5"]):
            self.assertIn("other arguments", self.apart(cavity(), cavity() + more))

    def test_a_petsc_error_on_one_rank_as_it_starts_or_ends(self):
        (self.work / "nested.opts").write_text("-options_file absent.opts\n")
        for options, cause in ((["-options_file", "nested.opts"], "absent.opts"),
                               (["-log_view", ":nodir/x"], "nodir/x")):
            self.assertIn(cause, self.solve(cavity("time.end=1"), "--overwrite", *options, ranks=2, status=2).stderr)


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

    def test_a_divided_step_is_said_once_and_resumes_where_it_was(self):
        case = cavity("alloy={preset: Ga}", "domain.cells=[400,1]", "time={end: 300, step: 100}",
                      "output={interval: never}",
                      "boundaries.x_max.thermal={type: temperature, value: 0}")
        self.assertEqual(self.solve(case, out=self.work / "whole").stderr.count("ingot: warning"), 1)
        self.assertIn("is divided", self.solve(case, "--max-wall-time", "0.001", status=85).stderr)
        self.assertLess(summary(self.out)["time"], 100)
        self.solve(case, "--resume")
        self.assert_same_run(self.out, self.work / "whole", 0)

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
