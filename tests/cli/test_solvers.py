import os
import shutil

from harness import MODELS, Case, needs, wait_for


class InstalledSolvers(Case):
    def test_they_agree_with_the_default(self):
        for solver in ["boolector", "z3", "cvc5", "bitwuzla"]:
            with self.subTest(solver):
                if not shutil.which(solver):
                    self.skipTest("not on PATH")
                for model, step in [("racy_lock", 4), ("binary_search", 3), ("bank", 1)]:
                    report = self.report("violated", MODELS / f"{model}.casm", "--solver", solver)
                    self.assertEqual(report["violation"]["step"], step)
                self.report("safe", MODELS / "processor.casm", "-k", 9, "--solver", solver)


class BrokenSolvers(Case):
    def ask(self, verdict, solver, script, *words):
        self.write(f"bin/{solver}", f"#!/bin/sh\nPATH=/usr/bin:/bin\n{script}\n")
        (self.folder / "bin" / solver).chmod(0o755)
        (self.folder / "tmp").mkdir(exist_ok=True)
        environment = {**os.environ, "PATH": "bin", "TMPDIR": str(self.folder / "tmp")}
        report = self.report(verdict, MODELS / "racy_lock.casm", "--solver", solver, *words,
                             env=environment)
        wait_for(lambda: not self.processes())
        self.assertEqual(list((self.folder / "tmp").iterdir()), [])
        return report

    def test_missing(self):
        report = self.report("invalid", MODELS / "racy_lock.casm", "--solver", "z3",
                             env={"PATH": str(self.folder)})
        self.assert_says(report, "not on PATH")

    def test_dying(self):
        self.assert_says(self.ask("unknown", "z3", "echo sat; kill -9 $$"), "signal")

    def test_nonsense(self):
        self.assert_says(self.ask("unknown", "z3", "echo sat; echo maybe; sleep 100"), "maybe")

    def test_hanging_with_a_child_of_its_own(self):
        report = self.ask("unknown", "z3", "sleep 100 & echo sat; sleep 100", "--timeout", 1)
        self.assert_says(report, "--timeout")

    def test_an_answer_that_the_exit_code_belies(self):
        script = 'if [ "$1" = --version ]; then echo 1.5.118; else echo unsat; exit 1; fi'
        self.assert_says(self.ask("unknown", "boolector", script), "does not fit")

    @needs("z3")
    def test_truth_values_for_single_bits_as_boolector_3_prints_them(self):
        script = ('if [ "$1" = --version ]; then echo 3.2.4; else z3 -in -smt2 | '
                  "sed -u 's/ #b1)/ true)/; s/ #b0)/ false)/'; fi")
        self.assert_violation(self.ask("violated", "boolector", script), "invariant", 4)
