import json
import os
import signal
import subprocess

from harness import BINARY, COUNTER, Case, wait_for

FAULTY = COUNTER + "invariant i = x < 3"


class Files(Case):
    def test_no_output_replaces_a_file_that_is_loaded(self):
        files = {"p/.casm.yml": "CASM:\n  execute: main.txt\n  imports:\n    - util: ../far\n",
                 "p/main.txt": COUNTER + "import util::top\ninvariant i = x < top::most",
                 "far/top.txt": "CASM\n[export] derived most -> Integer = 3"}
        for name, text in files.items():
            self.write(name, text)
        (self.folder / "far/top.casm").symlink_to("top.txt")
        (self.folder / "alias").symlink_to("p")
        self.report("violated", "p")
        for target in [*files, "far/top.casm", "alias/../p/main.txt"]:
            for words in (["--emit-casm"], ["--report"], ["--witness"],
                          ["export", "--format", "btor2", "-o"]):
                with self.subTest(target=target, words=words):
                    self.assertEqual(self.bmc(*words, target, "p").returncode, 2)
                    self.assertEqual({name: self.read(name) for name in files}, files)

    def test_no_output_replaces_another(self):
        self.write("spec.casm", FAULTY)
        (self.folder / "here").symlink_to(".")
        for words in [["--html", "o", "--vcd", "here/o"], ["--itf", "./spec.witness.json"],
                      ["--html", "-"]]:
            self.assert_says(self.report("invalid", "spec.casm", *words), "two outputs")
        self.report("violated", "spec.casm", "--html", "/dev/null", "--vcd", "/dev/null")

    def test_further_witnesses_find_free_names(self):
        report = self.check("violated", FAULTY + "\ninvariant j = x < 5", "--all",
                            "--html", "spec.j.witness.json")
        self.assertIn("<html", self.read("spec.j.witness.json"))
        self.report("violated", "replay", "spec.casm", report["properties"][1]["witness_file"])

    def test_a_violation_stands_when_a_file_cannot_be_written(self):
        (self.folder / "spec.witness.json").mkdir()
        report = self.check("violated", FAULTY, "--html", "missing/run.html", "--vcd", "run.vcd")
        self.assert_says(report, "cannot write 'spec.witness.json'")
        self.assertNotIn("witness_file", report)
        self.assertIn("$var", self.read("run.vcd"))
        self.check("invalid", FAULTY, "-k", 1, "--report", "missing/report.json")


class Streams(Case):
    def test_a_file_on_standard_output_stands_alone(self):
        self.write("spec.casm", FAULTY)
        export = ["export", "spec.casm", "--format", "dimacs", "-o"]
        self.bmc(*export, "plain")
        for name in ("-", "/dev/stdout"):
            self.assertEqual(self.bmc(*export, name).stdout, self.read("plain"))
            for command, option in [("check", "--witness"), ("check", "--report"),
                                    ("prove", "--itf"), ("run", "--report"), ("batch", "--sarif")]:
                done = self.bmc(command, "spec.casm", option, name)
                self.assertIsInstance(json.loads(done.stdout), dict)
                self.assertIn("violated", done.stderr)
        self.assertFalse((self.folder / "-").exists())

    def test_a_failed_write_is_an_error(self):
        self.write("spec.casm", COUNTER.replace("x := x + d", '{ x := d  println("tick") }'))
        for words in (["spec.casm"], ["spec.casm", "--json"], ["--help"], ["run", "spec.casm"],
                      ["batch", "spec.casm"], ["spec.casm", "--report", "-"]):
            for redirection in (">/dev/full", ">&-"):
                with self.subTest(words=words, redirection=redirection):
                    done = self.tool("sh", "-c", f'"$0" "$@" {redirection}', BINARY, *words)
                    self.assertEqual(done.returncode, 2)
                    self.assertIn("cannot write", done.stderr)

    def test_a_wait_for_input_ends(self):
        os.mkfifo(self.folder / "pipe")
        self.write("spec.casm", FAULTY)
        for words in (["pipe"], ["replay", "spec.casm", "pipe"],
                      ["batch", "spec.casm", "--baseline", "pipe"]):
            report = self.report("unknown", *words, "--timeout", 0.2)
            self.assertEqual(report["reason_code"], "timeout")
        process = self.start("pipe", "--json")
        with open(self.folder / "pipe", "w"):
            process.send_signal(signal.SIGTERM)
            wait_for(lambda: process.poll() is not None)
        self.assertEqual(json.load(process.stdout)["reason_code"], "signal")

    def test_a_specification_may_come_through_a_pipe(self):
        done = subprocess.run([BINARY, "/dev/stdin", "--no-witness"], input=FAULTY, text=True,
                              capture_output=True)
        self.assertEqual(done.returncode, 1)

    def test_names_cannot_forge_a_line(self):
        name = self.write("a\nsafe: \x1b[2J\u009b.casm", FAULTY)
        for words in ([name], ["batch", name]):
            done = self.bmc(*words)
            self.assertNotRegex(done.stdout + done.stderr, "\nsafe|\x1b|\u009b")
