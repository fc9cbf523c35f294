"""The installed program, library and Debian package."""

import os
import shutil
import sys
import unittest

from support import BUILD, ROOT, SANITIZED, Case, cavity, main, summary


class Install(Case):
    def check_program(self, prefix):
        program = prefix / "bin" / "ingot"
        self.assertNotIn(str(BUILD), self.call(["ldd", program]).stdout)
        self.call([program, *cavity("time.end=5")])
        self.assertEqual(summary(self.work / "results" / "sn10pb_cavity")["status"], "finished")
        bare = {name: value for name, value in os.environ.items() if name != "INGOT_PROGRAM"}
        script = "import ingot; print(ingot.run('sn10pb_cavity', {'time.end': 0.01}, 'python').summary['status'])"
        told = self.call([sys.executable, "-B", "-c", script],
                         env=bare | {"PYTHONPATH": str(prefix / "lib" / "python3" / "dist-packages")})
        self.assertEqual(told.stdout, "finished\n")

    def test_an_install_can_move_and_serves_find_package(self):
        self.call(["cmake", "--install", BUILD, "--prefix", self.work / "first"])
        prefix = (self.work / "first").rename(self.work / "moved")
        self.check_program(prefix)
        self.assertEqual(sorted(file.name for file in prefix.rglob("*.hpp")), ["error.hpp", "ingot.hpp"])
        library = next(prefix.rglob("libingot.so"))
        self.assertIn("soname: [libingot.so.0.1]", self.call(["readelf", "--dynamic", library]).stdout)
        for file in prefix.rglob("*.cmake"):
            self.assertNotIn(str(ROOT), file.read_text())

        self.call(["cmake", "-S", prefix / "share/doc/ingot/docs/example", "-B", "example",
                   f"-DCMAKE_PREFIX_PATH={prefix}"])
        self.call(["cmake", "--build", "example"])
        lines = self.call([self.work / "example" / "watch"]).stdout.splitlines()
        result = summary(self.work / "half_solid")
        self.assertEqual((len(lines), result["reason"]), (result["steps"], "callback"))
        self.assertAlmostEqual(result["solid_fraction"], 0.5, 2)

    @unittest.skipUnless(shutil.which("dpkg-shlibdeps") and shutil.which("file"), "needs dpkg-dev and file")
    def test_the_package_names_its_dependencies_and_runs(self):
        self.call(["cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.work])
        (package,) = self.work.glob("*.deb")
        self.assertRegex(self.call(["dpkg-deb", "--field", package, "Depends"]).stdout, "libpetsc")
        self.call(["dpkg-deb", "--extract", package, "unpacked"])
        self.check_program(self.work / "unpacked" / "usr")


if __name__ == "__main__":
    main("a sanitized build is not installed" if SANITIZED else None)
