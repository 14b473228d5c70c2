"""An emitted run either fails in casmi too, or comes with a warning of what casmi lacks."""
from harness import Case, needs

FRAME = """CASM init Step
enumeration Suit = {{ Clubs, Hearts, Spades }}
function done : -> Boolean = {{ false }}
function low : -> Decimal = {{ 0.5 }}
function next : -> RuleRef< -> Void > = {{ @Step }}
{definition}
rule Step = if not done then {rule}
invariant never = not done
"""

TWO_AGENTS = """CASM
using Agent = Integer'[0..1]
init { (0) -> @Step, (1) -> @Step }
function flag : -> Boolean = { false }
rule Step = choose keep in Boolean do
    if keep then skip else if self = 0 then { flag := true  flag := false }
"""

SKIPPED = ["[(1, true)]", "[(a : 1, b : true)]", "[[1..2]]", "[next]"]


class Lacks(Case):
    def emit(self, rule, definition=""):
        text = FRAME.format(rule=rule, definition=definition)
        return self.check("violated", text, "--emit-casm", "run.casm")

    def choices(self):
        for universe in SKIPPED:
            yield f"choose x in {universe} do done := true"
            yield f"done := choose x in {universe} do true"

    def test_a_choice_from_a_list_that_casmi_skips_is_not_tested_by_a_quantifier(self):
        for rule in self.choices():
            with self.subTest(rule):
                self.assertEqual(self.emit(rule)["diagnostics"], [])
                self.assertNotIn("exists", self.read("run.casm"))
                self.assert_violation(self.report("violated", "run", "run.casm"), "invariant", 1)

    @needs("casmi")
    def test_casmi_repeats_such_a_choice(self):
        for rule in self.choices():
            with self.subTest(rule):
                self.emit(rule)
                self.assertIn("invariant", self.tool("casmi", "run.casm").stderr)

    @needs("casmi")
    def test_casmi_finds_the_type_of_a_choice(self):
        for definition in [
            "derived some -> Integer = choose x in [2, 3] do (choose y in Small do y)",
            "derived some -> Small = choose x in [0..0 + 1] do x % 4",
            "derived some -> Integer = (choose x in [0..0 + 1] do true) as Integer",
        ]:
            with self.subTest(definition):
                self.emit("done := some < 4", "using Small = Integer'[0..3]\n" + definition)
                self.assertIn("invariant", self.tool("casmi", "run.casm").stderr)

    def test_a_quantifier_over_such_a_list_is_named(self):
        for universe in SKIPPED:
            self.assert_says(self.emit(f"forall x in {universe} do done := true"), "a list of")
            self.assert_says(self.emit(f"done := exists x in {universe} with true"), "a list of")

    def test_a_choice_whose_universe_casmi_cannot_visit_is_named(self):
        for universe, lack in [("[Suit::Clubs..Suit::Spades]", "enumerators"),
                               ("[0b00..0b11]", "words"), ("[low..1.5]", "Decimals"),
                               ("(1, true)", "single tuple"), ("[[1], [2]]", "tables of lists")]:
            self.assert_says(self.emit(f"choose x in {universe} do done := true"), lack)

    def test_tuples_and_lists_that_casmi_loses_are_named(self):
        for rule, definition, lack in [
                ("let p = (3, 4) in let q = (5, 6) in done := p.1 = 3", "", "made earlier"),
                ("done := f.1 = 3", "[in] function f : -> (Integer, Integer)", "made earlier"),
                ("done := exists y in f with y = 3", "[in] function f : -> List<Integer>",
                 "tables of lists"),
                ("{ f((1, 2)) := true  done := true }",
                 "function f : (Integer, Integer) -> Boolean", "functions of tuples")]:
            self.assert_says(self.emit(rule, definition), lack)

    def test_a_type_that_only_a_variable_or_a_local_function_has_is_named(self):
        for rule, lack in [("let p : (Integer'[0..3], Boolean) = (0, true) in", "ranged Integers"),
                           ("let n : Integer'[-1..1] = 0 in", "negative bounds"),
                           ("local f : -> Binary'65 in", "64 bits")]:
            self.assert_says(self.emit(f"{rule} done := true"), lack)

    def test_a_list_within_the_visit_of_another_is_named(self):
        inner = "derived has(x : Integer) -> Boolean = exists y in [0, 7] with x = 5 and y = 7"
        for rule in ["done := exists x in [0, 5] with has(x)",
                     "forall x in [0, 5] do if has(x) then done := true",
                     "forall x in [0, 5] with has(x) do done := true"]:
            self.assert_says(self.emit(rule, inner), "while it visits another")
        self.assertEqual(self.emit("done := exists x in [0..5] with has(x)", inner)["diagnostics"],
                         [])

    def test_so_are_nested_quantifiers_that_shrink_to_lists(self):
        text = """CASM init Step
rule Step = skip
invariant apart = forall x in Integer holds forall y in Integer holds not (x = 5 and y = 7)
"""
        self.assert_says(self.check("violated", text, "--emit-casm", "run.casm"),
                         "while it visits another")

    def test_the_empty_list_is_named(self):
        rule = "let none : List<Integer> = [] in done := forall x in none holds false"
        self.assert_says(self.emit(rule), "the empty list")

    def test_a_list_of_ranges_is_named(self):
        self.assert_says(self.emit("done := |[[0..1], [1..3]]| = 2"), "lists of ranges")

    def emit_failing_agent(self):
        self.check("violated", TWO_AGENTS, "--emit-casm", "run.casm")

    def test_an_agent_whose_turn_never_comes_waits(self):
        self.emit_failing_agent()
        self.assertIn("{ (0, 1) -> true }", self.read("run.casm"))
        self.assert_violation(self.report("violated", "run", "run.casm"), "conflict", 1)

    @needs("casmi")
    def test_casmi_does_not_run_it(self):
        self.emit_failing_agent()
        self.assertIn("conflict", self.tool("casmi", "run.casm").stderr.lower())
