"""Limits that the system sets are named, and not blamed on the specification."""
import re
import resource
import unittest
from pathlib import Path

from harness import BINARY, COUNTER, MODELS, Case, needs

MEGABYTE = 1 << 20
IS_SANITIZED = re.search(rb"__[at]san_init", Path(BINARY).read_bytes())

DESCENT = """CASM init Step
derived depth(n : Integer) -> Integer = if n = 0 then 0 else 1 + depth(n - 1)
rule Step = assert(depth(90000) = 90000)
"""


def limited(kind, most):
    return {"preexec_fn": lambda: resource.setrlimit(kind, (most, most))}


@unittest.skipIf(IS_SANITIZED, "a sanitizer reserves terabytes")
class Addresses(Case):
    def test_many_threads_fit_into_little(self):
        for kind in [resource.RLIMIT_AS, resource.RLIMIT_DATA]:
            for megabytes in [400, 700, 1100]:
                report = self.report("violated", "prove", MODELS / "racy_lock.casm", "-j", 8,
                                     **limited(kind, megabytes * MEGABYTE))
                self.assert_violation(report, "invariant", 4)

    @needs("z3")
    def test_a_proof_over_the_integers_fits_too(self):
        for megabytes in [600, 1100]:
            self.check("proved", COUNTER + "invariant i = x >= 0", "prove", "-j", 4,
                       **limited(resource.RLIMIT_AS, megabytes * MEGABYTE))

    def test_a_recursion_that_needs_more_stack_names_the_limit(self):
        self.check("finished", DESCENT, "run")
        report = self.check("unknown", DESCENT, "run",
                            **limited(resource.RLIMIT_AS, 128 * MEGABYTE))
        self.assertEqual(report["reason_code"], "system-limit")
        self.assert_says(report, "'ulimit -v 131072'")

    def test_a_search_that_needs_more_memory_names_the_limit(self):
        hoard = """CASM init Step
            function t : Integer -> Integer
            rule Step = forall i in [1..1500000] do t(i) := i"""
        for words in [[], ["--memory", 5000]]:
            report = self.check("unknown", hoard, "run", "--steps", 1, *words,
                                **limited(resource.RLIMIT_AS, 64 * MEGABYTE))
            self.assertEqual(report["reason_code"], "memory")
            self.assert_says(report, "'ulimit -v 65536'")


@unittest.skipIf(IS_SANITIZED, "a sanitizer needs descriptors of its own")
class Descriptors(Case):
    FEW = limited(resource.RLIMIT_NOFILE, 6)

    @needs("z3")
    def test_a_solver_that_gets_no_pipes_names_the_limit(self):
        for words in [["prove", "--engine", "integers"], ["--solver", "z3"]]:
            report = self.check("unknown", COUNTER + "invariant i = x != 7", *words, **self.FEW)
            self.assertEqual(report["reason_code"], "solver")
            self.assertRegex(report["reason"], "cannot start .*z3.*'ulimit -n 6'")

    def test_the_engines_on_bits_need_none(self):
        self.check("violated", COUNTER + "invariant i = x != 300", "prove", **self.FEW)

    def test_a_batch_that_cannot_start_a_job_names_the_limit(self):
        done = self.bmc("batch", self.write("spec.casm", COUNTER), **self.FEW)
        self.assertEqual(done.returncode, 3)
        self.assertIn("'ulimit -n 6'", done.stdout + done.stderr)
