"""scripts/slurm-batch, against a stand-in for sbatch that runs each job at once."""
import json
import os
from xml.etree import ElementTree

from harness import BINARY, COUNTER, ROOT, Case

SBATCH = """#!/bin/sh
[ -z "$REFUSE" ] || exit 1
tasks=1
while [ $# -gt 0 ] && [ "$1" != /dev/stdin ]; do
  [ "$1" != --array ] || tasks=${2#1-}
  shift
done
[ $# = 0 ] || shift
cat > job
for task in $(seq "$tasks"); do
  SLURM_ARRAY_TASK_ID=$task SLURM_ARRAY_TASK_COUNT=$tasks sh job "$@" >&2
done
echo 7
"""


class Script(Case):
    def setUp(self):
        super().setUp()
        (self.folder / self.write("bin/sbatch", SBATCH)).chmod(0o755)
        for name in "abc":
            self.write(f"s/{name}.casm", COUNTER + "invariant i = x >= 0")

    def night(self, shards, *words, refuse=""):
        environment = {**os.environ, "PATH": f"{self.folder}/bin:{os.environ['PATH']}",
                       "CASM_BMC": BINARY, "REFUSE": refuse}
        done = self.tool(ROOT / "scripts/slurm-batch", shards, "out", "s", *words, env=environment)
        self.assertEqual(done.returncode != 0, bool(refuse), done.stderr)
        return json.loads(self.read("out/report.json"))

    def test_a_single_shard_is_merged(self):
        self.assertEqual(self.night(1)["summary"]["passed"], 3)

    def test_the_reports_are_those_of_the_whole_batch(self):
        report = self.night(3, "--junit", "all tests.xml", "-k", "3", "--markdown=all.md")
        self.assertEqual({job["bound"] for job in report["jobs"]}, {3})
        self.assertEqual(ElementTree.parse(self.folder / "all tests.xml").getroot().get("tests"),
                         "3")
        self.assertIn("3 jobs", self.read("all.md"))

    def test_a_refused_submission_keeps_the_baseline(self):
        self.night(2)
        self.night(2, refuse="yes")
        self.write("s/a.casm", COUNTER + "invariant i = x < 3")
        self.assertEqual(self.night(2)["changes"][0]["message"], "was safe, is violated")
