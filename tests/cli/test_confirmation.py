"""What the interpreter has to confirm before a run counts as a violation."""
from harness import Case

MARKS = """CASM init Step
function marked : Integer -> Boolean defined { false }
derived clear( low : Integer, high : Integer ) -> Boolean =
    forall cell in [low..high] holds not marked( cell )
"""


class Places(Case):
    def test_an_instance_belongs_to_one_evaluation_of_its_quantifier(self):
        text = MARKS + """rule Step = choose cell in [100..900000] do marked( cell ) := true
invariant untouched = clear( 0, 20 ) and clear( 3, 9 ) and clear( 10, 700000 )"""
        self.assert_violation(self.check("violated", text), "invariant", 1)
        replayed = self.report("violated", "replay", "spec.casm", "spec.witness.json")
        self.assertNotIn("departure", replayed)

    def test_a_choice_is_found_in_a_range_that_starts_anywhere(self):
        text = """CASM init Step
[symbolic] function first : -> Integer'[0..5]
function dice : Integer'[0..8] -> Integer'[0..6] defined { 0 }
derived throw -> Integer = choose eyes in [1..6] do eyes
rule Step = forall i in [first..first + 2] do dice( i ) := throw
invariant noStraight = not ( dice( 4 ) = 4 and dice( 5 ) = 5 and dice( 6 ) = 6 )"""
        self.assert_violation(self.check("violated", text, "--engine", "bmc"), "invariant", 1)
