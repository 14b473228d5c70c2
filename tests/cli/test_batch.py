import json
import os
import re
import signal
from xml.etree import ElementTree

from harness import BINARY, COUNTER, ENDLESS, MODELS, Case, validate, wait_for

SAFE = COUNTER + "invariant i = x >= 0"
FAULTY = COUNTER + "invariant i = x < 3"
RESULTS = "casm-bmc-results"


class BatchCase(Case):
    def batch(self, code, *words, command="batch"):
        done = self.bmc(command, *words, "--json")
        self.assertEqual(done.returncode, code, done.stderr)
        return validate(json.loads(done.stdout), "batch")

    def verdicts(self, report):
        return {job["name"]: job["verdict"] for job in report["jobs"]}

    def records(self):
        """The inode of each stored result. A result that is written again gets a new one."""
        return {json.loads(path.read_text())["name"]: (path.stat().st_ino, path.stat().st_mtime_ns)
                for path in self.folder.glob(f"{RESULTS}/jobs/*.json")}


class Jobs(BatchCase):
    def test_the_models_have_their_expected_verdicts(self):
        report = self.batch(0, MODELS / "manifest.yml")
        self.assertEqual({job["spec"] for job in report["jobs"] if "expected" in job},
                         {str(path) for path in MODELS.glob("*.casm")
                          if re.search(r"\binit\b", path.read_text())})

    def test_a_folder_and_the_exit_codes(self):
        self.write("s/lib.casm", "CASM\n[export] derived one -> Integer = 1")
        self.write("s/safe.casm", SAFE + "\nimport lib")
        self.assertEqual(self.verdicts(self.batch(0, "s")), {"s/safe.casm": "safe"})
        self.write("s/typo.casm", "CASM init Step rule Step = skpi")
        self.batch(2, "s")
        self.write("s/deep/slow.casm", ENDLESS)
        self.batch(3, "s", "--timeout", 1)
        self.write("s/deep/slow.casm", FAULTY)
        self.batch(1, "s")

    def test_the_table_shows_what_weakens_a_pass(self):
        self.write("a.casm", "CASM invariant i = true")
        self.write("m.yml", "jobs:\n- {spec: a.casm, expect: proved}")
        self.assertRegex(self.bmc("batch", "m.yml").stdout, "expected proved; .* no agent")

    def test_a_manifest(self):
        self.write("a.casm", FAULTY)
        self.write("m.yml", "jobs:\n- {spec: a.casm, bound: 1, expect: violated}")
        self.assertEqual(self.verdicts(self.batch(1, "m.yml")), {"a.casm": "safe"})
        self.write("m.yml", "jobs:\n- spec: a.casm\n  expct: safe")
        done = self.bmc("batch", "m.yml")
        self.assertEqual(done.returncode, 2)
        self.assertRegex(done.stderr, "m.yml:3: .*'expect'")

    def test_yaml_that_would_lose_something_is_an_error_with_a_line(self):
        self.write("a.casm", SAFE)
        for text, expected in [
                (b"jobs:\n- spec: a.casm\n  spec: b.casm", "m.yml:3: .*'spec'.*line 2"),
                (b"jobs:\n- spec: a.casm\njobs:\n- spec: b.casm", "m.yml:3: .*'jobs'"),
                (b"jobs:\n- spec: a.casm\n---\njobs: []", "m.yml:3: a second document"),
                (b"jobs:\n\t- spec: a.casm", "m.yml:2: .*tab"),
                (b"jobs:\n- spec:\xc2\xa0a.casm\n  bound: 3", "m.yml:3: .*no-break"),
                (b"jobs:\n- spec: gr\xf6sse.casm", "m.yml:2: .*not UTF-8"),
                (b"CASM:\n  execute: a.casm\n  execute: b.casm", "m.yml:3: .*'execute'")]:
            self.write("m.yml", text)
            for command in ("batch", "check"):
                done = self.bmc(command, "m.yml")
                self.assertEqual(done.returncode, 2)
                self.assertRegex(done.stderr, expected)

    def test_a_manifest_as_editors_save_it(self):
        self.write("größe.casm", FAULTY)
        text = "---\r\njobs: [\r\n\t{spec: größe.casm}]\r\n---\r\n"
        for name, encoding in [("M.YML", "utf-8-sig"), ("m.Yaml", "utf-16"), ("m.yml", "utf-32")]:
            self.write(name, text.encode(encoding))
            self.assertEqual(self.verdicts(self.batch(1, name)), {"größe.casm": "violated"})

    def test_dots_after_a_link_lead_where_the_system_goes(self):
        self.write("real/sub/m.yml", "jobs:\n- spec: ../x.casm")
        self.write("real/sub/.casm.yml", "CASM:\n  execute: ../x.casm")
        self.write("real/x.casm", FAULTY)
        self.write("x.casm", SAFE)
        (self.folder / "link").symlink_to("real/sub")
        for path in ("link/../x.casm", "link/m.yml", "link"):
            self.batch(1, path)
        self.assertEqual(list(self.verdicts(self.batch(1, "real/sub/m.yml"))), ["real/x.casm"])

    def test_linked_folders_are_followed_once(self):
        self.write("s/z/a.casm", SAFE)
        self.write("far/B.CASM", FAULTY)
        for name, target in [("again", "z"), ("out", "../far"), ("z/up", ".."), ("gone", "none")]:
            (self.folder / "s" / name).symlink_to(target)
        self.assertEqual(self.verdicts(self.batch(1, "s")),
                         {"s/z/a.casm": "safe", "s/out/B.CASM": "violated"})
        self.assertIn("'s/gone' is left out", self.bmc("batch", "s").stderr)

    def test_the_reports_keep_text_as_text(self):
        name = self.write("-a <&|\">.casm", FAULTY)
        job = self.batch(1, "./" + name)["jobs"][0]
        self.report("violated", "replay", "./" + name, job["witness_file"])
        case = ElementTree.parse(self.folder / RESULTS / "junit.xml").find(".//testcase")
        self.assertEqual((case.get("name"), case[0].tag), (job["name"], "failure"))
        log = json.loads(self.read(f"{RESULTS}/report.sarif"))
        result = log["runs"][0]["results"][0]
        place = result["locations"][0]["physicalLocation"]
        self.assertEqual((log["version"], place["region"]["startLine"]), ("2.1.0", 5))
        self.assertNotRegex(place["artifactLocation"]["uri"], "[ <>|]")
        self.assertGreaterEqual(len(result["codeFlows"][0]["threadFlows"][0]["locations"]), 2)
        self.assertIn("\\<\\&\\|", self.read(f"{RESULTS}/summary.md"))

    def test_every_report_has_every_violation(self):
        self.write("a\uffff\n.casm", FAULTY + "\ninvariant later = x < 7")
        self.batch(1, ".", "--all")
        failure = ElementTree.parse(self.folder / RESULTS / "junit.xml").find(".//failure")
        for text in (failure.get("message"), failure.text, self.read(f"{RESULTS}/summary.md")):
            self.assertRegex(text, "(?s)step 2: .*'i'.*step 4: .*'later'")
        run = json.loads(self.read(f"{RESULTS}/report.sarif"))["runs"][0]
        self.assertEqual([r["locations"][0]["physicalLocation"]["region"] for r in run["results"]],
                         [{"startLine": line, "startColumn": 1, "endLine": line, "endColumn": end}
                          for line, end in [(5, 20), (6, 24)]])
        self.assertEqual(len({r["partialFingerprints"]["primaryLocationLineHash"]
                              for r in run["results"] if r["codeFlows"]}), 2)
        for rule in run["tool"]["driver"]["rules"]:
            self.assertTrue(rule["fullDescription"]["text"] and rule["help"]["text"])

    def test_a_missed_goal_keeps_its_limit(self):
        self.write("a.casm", COUNTER.replace("[1..2] do x := x + d", "Integer do x := d"))
        for words in (["-k", 2], ["--prove", "--engine", "ic3"]):
            done = self.bmc("batch", "a.casm", "--reach", "x / 65536 / 65536 = 1", *words)
            self.assertRegex(done.stdout, "goal .*32 bits")

    def test_changes_since_a_baseline(self):
        for name, text in [("breaks", SAFE), ("heals", FAULTY), ("stays", SAFE)]:
            self.write(f"s/{name}.casm", text)
        self.batch(1, "s", "--report", "old.json")
        self.write("s/breaks.casm", FAULTY)
        self.write("s/heals.casm", SAFE)
        changes = self.batch(1, "s", "-k", 5, "--baseline", "old.json")["changes"]
        self.assertEqual({change["kind"]: change["job"] for change in changes},
                         {"broken": "s/breaks.casm", "fixed": "s/heals.casm",
                          "shallower": "s/stays.casm"})

    def test_a_batch_that_cannot_start_leaves_a_baseline_and_nothing_green(self):
        for mistake in (["missing.casm"], ["--bund", "3"], ["-k", "few"]):
            self.write("a.casm", SAFE)
            self.batch(0, "a.casm", "--report", "last.json")
            self.assertEqual(self.bmc("batch", "a.casm", *mistake, "--report", "last.json")
                             .returncode, 2)
            suites = ElementTree.parse(self.folder / RESULTS / "junit.xml").getroot()
            self.assertEqual(suites.get("errors"), "1")
            self.assertIn("invalid", self.read(f"{RESULTS}/summary.md"))
            self.write("a.casm", FAULTY)
            for path in (f"{RESULTS}/report.json", "last.json"):
                self.assertEqual(validate(json.loads(self.read(path)), "report")["verdict"],
                                 "invalid")
                changes = self.batch(1, "a.casm", "--baseline", path, "-o", "other")["changes"]
                self.assertEqual(changes[0]["message"], "was safe, is violated")
        self.batch(1, "a.casm", "--report", "last.json")
        kept = self.read("last.json")
        self.bmc("batch", "missing.casm", "--baseline", "last.json", "--report", "last.json")
        self.assertEqual(self.read("last.json"), kept)

    def test_no_report_replaces_an_input_or_another_report(self):
        files = {"a.txt": SAFE + "\nimport lib", "lib.txt": "CASM rule R = skip",
                 "m.yml": "jobs: [spec: a.txt]"}
        for name, text in files.items():
            self.write(name, text)
        (self.folder / "lib.casm").symlink_to("lib.txt")
        self.batch(0, "m.yml", "--report", "old.json")
        files["old.json"] = self.read("old.json")
        for target in [*files, f"{RESULTS}/report.sarif"]:
            done = self.bmc("batch", "m.yml", "--baseline", "old.json", "--junit", target)
            self.assertEqual(done.returncode, 2, target)
            self.assertEqual({name: self.read(name) for name in files}, files)

    def test_shards_and_merge(self):
        for number in range(5):
            self.write(f"s/{number}.casm", SAFE)
        for shard in "123":
            self.batch(0, "s", "--shard", f"{shard}/3")
        shards = [f"{RESULTS}/shard-{shard}-of-3" for shard in "123"]
        self.assertEqual(len(self.batch(0, *shards, command="merge")["jobs"]), 5)
        done = self.bmc("merge", shards[0], shards[2])
        self.assertEqual(done.returncode, 2)
        self.assertIn("2/3", done.stderr)

    def test_shards_are_balanced_by_earlier_times(self):
        for number in range(4):
            self.write(f"s/{number}.casm", SAFE)
        earlier = self.batch(0, "s")
        earlier["jobs"][2]["seconds"] = 500
        self.write("old.json", json.dumps(earlier))
        parts = [list(self.verdicts(self.batch(0, "s", "--shard", part, "--baseline", "old.json")))
                 for part in ("1/2", "2/2")]
        self.assertIn(["s/2.casm"], parts)


class Constants(BatchCase):
    def setUp(self):
        super().setUp()
        self.write("a.casm", COUNTER + "derived Top -> Integer = 3 invariant i = x < Top")

    def manifest(self, *jobs, defaults="{ bound: 2 }"):
        entries = "".join(f"- {{ spec: a.casm, {job} }}\n" for job in jobs)
        return self.write("m.yml", f"defaults: {defaults}\njobs:\n{entries}")

    def test_what_a_job_sets_wins_however_it_is_spelt(self):
        for default in ["define: { Top: [1, 2] }", "define: { Top: 1 }", "options: [-D, Top=1]"]:
            path = self.manifest("options: [-D, Top=50, -k, 2]", "options: [-DTop=50, -j, 1]",
                                 "options: ['--define=Top = 50']",
                                 "define: { Top: 50 }, memory: 900",
                                 defaults=f"{{ bound: 4, timeout: 90, {default} }}")
            jobs = self.batch(0, path, "-DTop=0", "-k", 9)["jobs"]
            self.assertEqual([(job["bound"], job["diagnostics"]) for job in jobs],
                             [(2, []), (4, []), (4, []), (4, [])])

    def test_what_one_job_sets_in_vain_is_named(self):
        path = self.manifest("define: { Top: 50 }, options: [-D, Top=1, --witness, w.json]")
        done = self.bmc("batch", path)
        self.assertEqual(done.returncode, 0)
        self.assertIn("warning: '-D Top=1' is ignored", done.stdout)
        self.assertIn("m.yml:3: --witness is ignored", done.stderr)

    def test_an_error_says_where_it_is(self):
        self.write("b.casm", COUNTER + "import lib")
        self.write("lib.casm", "CASM\nrule R = skpi")
        path = self.manifest("define: { Top: 50 }", "define: { Top: Many }", "define: { Tip: 1 }",
                             "options: [--invariant, y]")
        table = self.bmc("batch", path, "b.casm").stdout
        for text in ["m.yml:4: -D Top: unknown name 'Many'", "m.yml:5: -D names 'Tip'",
                     "did you mean 'Top'?", "m.yml:6: --invariant: ", "lib.casm:2: "]:
            self.assertIn(text, table)
        for value in ["", "{ a: 1 }", "[[1]]"]:
            done = self.bmc("batch", self.manifest(f"define: {{ Top: {value} }}"))
            self.assertIn("m.yml:3: 'Top' needs a term", done.stderr)

    def test_jobs_that_share_a_folder_keep_their_own_tests(self):
        path = self.manifest("define: { Top: [50, 60] }, options: [--coverage, --tests, all]",
                             "define: { Top: 70 }, options: [--coverage, --tests=./all/]",
                             "define: { Top: 80 }, options: [--coverage, --tests, alone]")
        files = [job["tests"][0]["witness_file"] for job in self.batch(0, path)["jobs"]]
        self.assertEqual([json.loads(self.read(file))["definitions"] for file in files],
                         [["Top=50"], ["Top=60"], ["Top=70"], ["Top=80"]])
        self.assertEqual(os.path.dirname(files[3]), "alone")

    def test_a_baseline_compares_like_with_like(self):
        def changes(code, *jobs):
            report = self.batch(code, self.manifest(*jobs), "--baseline", "old.json")
            return [(change["kind"], change["message"]) for change in report["changes"]]
        low, high = "define: { Top: 2 }", "define: { Top: 50 }"
        strict = high + ", options: [--invariant, x < 2]"
        self.batch(1, self.manifest(low, high, strict), "--report", "old.json")
        self.assertEqual(changes(1, strict, "options: [-D, Top = 2]", high), [])
        self.assertEqual(changes(0, high), [])
        self.assertEqual(changes(0, "define: { Top: 60 }"),
                         [("redefined", "was violated with Top=2, is safe with Top=60")])
        self.assertEqual(changes(1, low, "bound: 2"),
                         [("broken", "was safe with Top=50, is violated with no constant set")])


class Accidents(BatchCase):
    def setUp(self):
        super().setUp()
        for name, text in [("a", SAFE), ("b", ENDLESS), ("c", SAFE)]:
            self.write(f"s/{name}.casm", text)

    def start_and_reach_the_slow_job(self):
        """Returns the batch and its child, once that has had half a second of processor time."""
        process = self.start("batch", "s", "-j", "1", "--json")

        def children():
            return [pid for pid in self.processes() if pid != process.pid]

        def ticks(pid):
            try:
                with open(f"/proc/{pid}/stat") as status:
                    return int(status.read().split()[13])
            except (FileNotFoundError, ProcessLookupError):  # a quick job has just ended
                return 0
        wait_for(lambda: self.records() and any(ticks(pid) > 50 for pid in children()))
        return process, children()[0]

    def test_a_crash_costs_one_job(self):
        process, child = self.start_and_reach_the_slow_job()
        os.kill(child, signal.SIGKILL)
        verdicts = self.verdicts(json.loads(process.communicate()[0]))
        self.assertEqual((list(verdicts.values()), process.returncode),
                         (["safe", "error", "safe"], 3))

    def test_signals_give_a_report_with_the_depth(self):
        for number in (signal.SIGINT, signal.SIGTERM):
            process, _ = self.start_and_reach_the_slow_job()
            process.send_signal(number)
            jobs = validate(json.loads(process.communicate()[0]), "batch")["jobs"]
            self.assertEqual([(job["finished"], job.get("checked_depth")) for job in jobs],
                             [(True, 20), (False, 3), (False, None)])
            self.assertEqual((process.returncode, self.processes()), (3, []))

    def test_resume_after_kill(self):
        process, _ = self.start_and_reach_the_slow_job()
        process.kill()
        wait_for(lambda: not self.processes())
        before = self.records()
        self.write("s/b.casm", SAFE)
        self.assertEqual(self.batch(0, "s", "--resume")["summary"]["passed"], 3)
        self.assertEqual(before, {"s/a.casm": self.records()["s/a.casm"]})

    def test_resume_notices_imports_and_options(self):
        self.write("s/lib.casm", "CASM\n[export] derived most -> Integer = 100")
        self.write("s/b.casm", COUNTER + "import lib\ninvariant i = x < lib::most")
        self.batch(0, "s")
        before = self.records()
        self.write("s/lib.casm", "CASM\n[export] derived most -> Integer = 10")
        self.batch(1, "s", "--resume")
        self.assertEqual([name for name, record in self.records().items()
                          if record != before[name]], ["s/b.casm"])
        depths = [job["checked_depth"] for job in self.batch(0, "s", "--resume", "-k", 2)["jobs"]]
        self.assertEqual(depths, [2, 2, 2])

    def test_resume_after_a_full_disk(self):
        self.write("s/b.casm", SAFE)
        (self.folder / "disk").mkdir()
        if self.tool("unshare", "-rm", "mount", "-t", "tmpfs", "none", "disk").returncode != 0:
            self.skipTest("cannot mount a small disk here")
        done = self.tool("unshare", "-rm", "sh", "-c", """
            mount -t tmpfs -o nr_blocks=2 none disk
            "$0" batch s -j 1 -o disk; echo "first: $?" $(ls -A disk/jobs | wc -l)
            mount -o remount,size=1m disk
            "$0" batch s -o disk --resume; echo "second: $?"
            """, BINARY)
        for expected in ["first: 2 2", "second: 0", "No space left", "keeping 2 of 3"]:
            self.assertIn(expected, done.stdout + done.stderr)
