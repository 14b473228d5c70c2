"""Routines and pipelines, on a machine with flags and two-address code."""
from harness import MODELS, ROOT, Case, needs

MACHINES = ROOT / "tests/machines"
PIPELINE = [MACHINES / "finch_pipeline.casm", "--refines", MACHINES / "finch_isa.casm"]

# Every run is at rest after step 3, but the terms do not show it.
SETTLING = """CASM
init Step
[symbolic] function memory : Binary'32 -> Binary'32
[symbolic] function place : -> Binary'32
function left : -> Binary'32 = { memory( place ) and 0x00000003 }
function taken : -> Binary'32 = { 0x00000000 }
rule Step = if left != 0x00000000 then
    { left := left - 0x00000001  taken := taken + 0x00000002  memory( place + left ) := taken }
invariant even = taken != 0x00000007
"""


TABLE_JUMP = """CASM
init Step
derived Last -> Binary'8 = 0x04
[symbolic] function selector : -> Binary'8
function pc : -> Binary'8 = { 0x00 }
function taken : -> Binary'8 = { 0x00 }
rule Step = case pc of {
    0x00 : pc := 0x01 + ( selector and 0x03 )
    0x01 : { taken := 0x01  pc := 0x09 }
    0x02 : { taken := 0x02  pc := 0x09 }
    0x03 : { taken := 0x03  pc := 0x09 }
    0x04 : { taken := 0x04  pc := 0x09 } }
invariant listed = taken <= Last
"""


GUARDED_STORE = """CASM
init Step
[symbolic] function target : -> Binary'32
[symbolic] function mode : -> Binary'32
function pc : -> Binary'32 = { 0x00000000 }
function sum : -> Binary'8 = { 0x00 }
function memory : Binary'32 -> Binary'8 defined { 0x00 } =
    { ( 0x00000000 ) -> 0x01, ( 0x00000001 ) -> 0x02, ( 0x00000002 ) -> 0x03 }
rule Step = let word = memory( pc ) in if word != 0x00 then {
    pc := pc + 0x00000001
    case word of {
        0x01 : if mode = 0x00000007 then memory( target ) := 0x05
        0x02 : sum := sum + 0x01
        0x03 : sum := sum + 0x02
        0x04 : sum := sum + 0x03
        0x05 : sum := 0x09 } }
//@ assume mode != 0x00000007 or target > 0x00000100;
invariant small = sum < 0x04
"""


class Routines(Case):
    def faulty(self, name, old, new):
        """A copy of a routine with one instruction changed."""
        for module in ["finch_core.casm", "finch_words.casm"]:
            self.write(module, (MACHINES / module).read_text())
        text = (MACHINES / name).read_text()
        self.assertEqual(text.count(old), 1)
        return self.write(name, text.replace(old, new))

    def test_they_meet_their_contracts(self):
        for name in ["multiply", "reverse", "weigh"]:
            with self.subTest(name):
                report = self.report("proved", "prove", MACHINES / f"finch_{name}.casm")
                self.assertEqual(report["proof"]["method"], "symbolic execution")

    def test_a_product_that_lacks_its_highest_bit(self):
        spec = self.faulty("finch_multiply.casm", "0x013f0080", "0x013f0040")
        # Two instructions, and seven rounds of six that add nothing, each in three phases.
        self.assert_violation(self.report("violated", "prove", spec), "invariant", 3 * (2 + 7 * 6))

    def test_a_fault_after_31_branches(self):
        spec = self.faulty("finch_weigh.casm", "0x013f0020", "0x013f001f")
        report = self.report("violated", "prove", spec)
        self.assert_violation(report, "invariant", 2 + 31 * 4 + 1)
        self.assertTrue(report["shortest"])
        self.report("safe", spec, "-k", 2 + 31 * 4)

    def test_data_that_overlap_the_code(self):
        self.report("violated", MACHINES / "finch_reverse.casm", "-k", 20,
                    "-D", "Lowest=0x00000000")

    def test_a_jump_through_a_table(self):
        for last, verdict in [(0x04, "proved"), (0x03, "violated")]:
            self.check(verdict, TABLE_JUMP, "prove", "--engine", "paths", "-D", f"Last={last:#04x}")

    def test_a_store_under_a_guard_that_misses_the_code(self):
        report = self.check("proved", GUARDED_STORE, "prove", "--engine", "paths", "-j", 1,
                            "--disable", "rest", "--disable", "standstill")
        self.assertEqual(report["proof"]["method"], "symbolic execution")

    @needs("z3")
    def test_the_certificate(self):
        self.report("proved", "prove", MODELS / "wren_average.casm", "--engine", "paths",
                    "--certificate", "proof.smt2")
        self.assertEqual(set(self.tool("z3", "proof.smt2").stdout.split()), {"unsat"})

    def test_a_solver_sees_that_all_runs_stand_still(self):
        report = self.check("proved", SETTLING, "prove", "--engine", "induction")
        self.assertEqual(report["proof"]["method"], "standstill")
        report = self.check("violated", SETTLING.replace("0x00000007", "0x00000006"), "prove")
        self.assert_violation(report, "invariant", 3)


class Pipelines(Case):
    def test_one_that_stalls(self):
        self.report("proved", "prove", *PIPELINE)

    def test_one_that_does_not_wait_for_an_operand(self):
        report = self.report("violated", "prove", *PIPELINE, "-D", "WaitsForSource=false")
        self.assert_violation(report, "refinement", 4)

    def test_the_facts_about_the_stages(self):
        report = self.report("proved", "prove", MODELS / "wren_pipeline.casm", "--refines",
                             MODELS / "wren_isa.casm", "--show-invariant")
        self.assertIn("exValid implies exWord = code( exAt )", report["proof"]["invariants"])
