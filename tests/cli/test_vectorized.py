"""Every loop marked for vectorization appears as vectorized in GCC's own report."""

import gzip
import json
import re
import shlex
from pathlib import Path

from support import BUILD, ROOT, Case, main

COMMANDS = [entry for entry in json.loads((BUILD / "compile_commands.json").read_text())
            if Path(entry["file"]).is_relative_to(ROOT / "lib")]


def marked_loops(lines):
    """The first and last line of each, counting from 1."""
    for mark, line in enumerate(lines):
        if re.search("INGOT_SIMD|pragma omp simd", line):
            end, depth = mark, 0
            while end == mark or depth > 0:
                end += 1
                depth += lines[end].count("{") - lines[end].count("}")
            yield mark + 1, end + 1


def vectorized_lines(records, source):
    for record in records:
        if record["kind"] == "success" and "loop vectorized" in str(record["message"]):
            places = [record.get("location")] + [call.get("site") for call in record.get("inlining_chain", [])]
            yield from (place["line"] for place in places if place and place["file"] == source)
        yield from vectorized_lines(record.get("children", []), source)


class Vectorized(Case):
    def test_every_marked_loop(self):
        checked = 0
        for entry in COMMANDS:
            loops = list(marked_loops(Path(entry["file"]).read_text().splitlines()))
            if not loops:
                continue
            words = shlex.split(entry["command"])
            words[words.index("-o") + 1] = "kernel.o"
            self.call(words + ["-fsave-optimization-record"])
            (report,) = self.work.glob("*.json.gz")
            found = set(vectorized_lines(json.loads(gzip.decompress(report.read_bytes()))[2], entry["file"]))
            report.unlink()
            for first, last in loops:
                with self.subTest(f"{entry['file']}:{first}"):
                    self.assertTrue(found & set(range(first, last + 1)))
            checked += len(loops)
        self.assertGreater(checked, 30)


if __name__ == "__main__":
    flags = COMMANDS[0]["command"]
    applies = "-march=native" in flags and "-O3" in flags and "-O1" not in flags and "interposition" in flags
    main(None if applies else "this needs an optimised GCC build for the host's processor")
