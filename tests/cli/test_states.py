from harness import COUNTER, MODELS, Case

QUEUE = """CASM
init Step
function slot : Integer -> Boolean
function length : -> Integer = { 0 }
rule Step = choose push, bit in Boolean do
    if push then { slot(length) := bit  length := length + 1 }
    else if length > 0 then { slot(length - 1) := undef  length := length - 1 }
"""


class States(Case):
    def count(self, verdict, text, *words):
        report = self.check(verdict, text, "states", *words)
        return report["states"], report["depth"], report["statistics"]["engine"]

    def test_a_bound_or_an_assumption_ends_the_count(self):
        self.assertEqual(self.count("stopped", COUNTER, "-k", "50"), (101, 50, "bfs"))
        self.assertEqual(self.count("finished", QUEUE, "--assume", "length <= 12"),
                         (8191, 12, "bfs"))
        report = self.check("unknown", COUNTER, "states", "--timeout", "0.2")
        self.assert_says(report, "give -k")

    def test_a_default_equals_the_same_value_written(self):
        text = """CASM
            init Step
            [in] function noise : -> Boolean
            function level : Integer -> Integer defined { 0 - 1 }
            rule Step = choose i in [0, 1] do level(i * STRIDE) := if noise then -1 else 1
            //@ assume noise or not noise;"""
        self.assertEqual(self.count("finished", text.replace("STRIDE", "1")), (4, 2, "bfs"))
        sparse = text.replace("level(i * STRIDE)", "level(i * 100000)")
        self.assertEqual(self.count("finished", sparse), (4, 2, "interpreter"))

    def test_what_no_rule_touches_counts_and_no_invariant_does(self):
        text = """CASM
            init Step
            [symbolic] function flag : Boolean -> Boolean
            function x : -> Integer = { choose n in [1..3] do n }
            rule Step = skip
            invariant never = false"""
        self.assertEqual(self.count("finished", text), (12, 0, "bfs"))
        endless = self.check("unknown", text.replace(": Boolean ->", ": Integer ->"), "states")
        self.assert_says(endless, "'flag' arbitrary")

    def test_the_text_gives_both_numbers(self):
        done = self.bmc("states", MODELS / "peterson.casm")
        self.assertRegex(done.stdout, r"^finished: \d+ states, the farthest after \d+ steps\n$")


class NaturalModels(Case):
    def test_a_table_over_integers_is_searched_beyond_the_first_guess(self):
        invariant = "length < 14 or slot(13) != slot(0)"
        for words in [["--engine", "bfs"], ["--engine", "ic3"], ["--disable", "windows"]]:
            report = self.check("violated", QUEUE, "--invariant", invariant, *words)
            self.assert_violation(report, "invariant", 14)

    def test_an_exhausted_search_is_a_proof_at_any_size(self):
        words = ["prove", "--engine", "bfs", "--assume", "length <= 18", "--invariant",
                 "forall i in [0..18] holds (i < length) = (slot(i) != undef)"]
        report = self.check("proved", QUEUE, *words)
        self.assertEqual(report["proof"]["method"], "exhaustive search")

    def test_a_rule_that_hides_an_enumerator_is_named(self):
        text = """CASM
            init Step
            enumeration Action = { Send, Wait }
            rule Send = skip
            rule Step = choose a in Action do case a of { Send : Send }"""
        self.assert_says(self.check("invalid", text), "write Action::Send")
