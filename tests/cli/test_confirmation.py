"""What the interpreter has to confirm before a run counts as a violation."""
from harness import Case, needs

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

    def test_an_emitted_run_keeps_the_instances_of_two_evaluations_apart(self):
        text = """CASM init Step
function marked : Integer -> Boolean defined { false }
derived glance -> Boolean = choose looks in Boolean do looks
derived clear( low : Integer ) -> Boolean =
    forall cell in [low..900000] holds if glance then not marked( cell ) else true
rule Step = marked( 50 ) := true
invariant untouched = clear( 0 ) and clear( 100 )"""
        self.check("violated", text, "--emit-casm", "run.casm")
        self.assert_violation(self.report("violated", "run", "run.casm"), "invariant", 1)

    def test_a_choice_is_found_in_a_range_that_starts_anywhere(self):
        text = """CASM init Step
[symbolic] function first : -> Integer'[0..5]
function dice : Integer'[0..8] -> Integer'[0..6] defined { 0 }
derived throw -> Integer = choose eyes in [1..6] do eyes
rule Step = forall i in [first..first + 2] do dice( i ) := throw
invariant noStraight = not ( dice( 4 ) = 4 and dice( 5 ) = 5 and dice( 6 ) = 6 )"""
        self.assert_violation(self.check("violated", text, "--engine", "bmc"), "invariant", 1)


class Dropped(Case):
    """The encoding has no use for `ticks`, and the interpreter has to follow it all the same."""

    def fails(self, rule):
        text = f"""CASM init Step
function ticks : -> Integer = {{ 0 }}
function start : -> Integer'[0..3] = {{ 2 }}
function hits : -> Integer'[0..3] = {{ 0 }}
rule Step = {{ ticks := ticks + 1  start := 3  {rule} }}
invariant few = hits < 3"""
        self.assert_violation(self.check("violated", text, "--engine", "bmc", "--int-bits", "8"),
                              "invariant", 3)

    def test_an_element_of_a_list_that_holds_a_dropped_counter(self):
        self.fails("choose pair in [( ticks, 0 ), ( ticks, 1 )] do hits := hits + pair.2")

    def test_an_instance_of_a_range_whose_start_nothing_tests(self):
        self.fails("forall i in [start..4] do if i = 4 then choose d in [0..1] do hits := hits + d")


class Instances(Case):
    def test_an_undef_instance_does_not_make_a_false_invariant_undef(self):
        text = """CASM init Step
function good : Integer -> Boolean = { ( 70000 ) -> false }
rule Step = good( 5 ) := true
invariant each = forall cell in [0..70000] holds good( cell )"""
        self.assert_violation(self.check("violated", text), "invariant", 0)
        self.assert_says(self.check("unknown", text, "--property", "undefined"), "one instance")

    def test_of_too_many_instances_one_shows_only_that_the_invariant_fails(self):
        text = """CASM init Step
function good : Integer -> Boolean
rule Step = good( 5 ) := true
invariant each = forall cell in [0..900000000] holds good( cell )"""
        verdicts = {each["name"]: each["verdict"]
                    for each in self.check("violated", text, "--all")["properties"]}
        self.assertEqual((verdicts["each"], verdicts["undefined"]), ("violated", "unknown"))

    def test_an_instance_reaches_a_goal_only_if_no_other_fails(self):
        text = """CASM init Step
function lit : Integer'[0..LAST] -> Boolean defined { false }
rule Step = lit( 7 ) := true
//@ reach some: exists cell in [0..4000000] with lit( cell );"""
        self.check("safe", text.replace("LAST", "4000000"))
        self.assert_says(self.check("unknown", text.replace("LAST", "99")), "runs into an error")

    def goal(self, verdict, term):
        text = f"""CASM init Step
using Word = Binary'32
using Natural = Integer'[0..4294967295]
function link : Integer -> Integer defined {{ 0 }}
function partial : Integer -> Integer
derived twice( n : Integer ) -> Integer = 2 * n
rule Step = {{ link( 4 ) := 6  link( 6 ) := 9  partial( 4 ) := 6 }}
//@ reach some: {term};"""
        return self.check(verdict, text, "--engine", "bmc", "-k", "2")

    def test_the_text_and_the_state_may_show_that_no_instance_fails(self):
        self.goal("safe", "exists i in Integer with link( link( i ) ) = 9")
        self.goal("safe", "exists i in Integer with link( twice( -i ) + twice( i / 2 ) ) = 9")

    def test_they_do_not_where_one_does(self):
        for term in ["exists i in Integer with link( partial( i ) ) = 9",
                     "exists i : Integer'[0..5] in [0..3000000] with link( i ) = 6",
                     "exists w in Word with link( w as Natural ) = 6"]:
            self.assert_says(self.goal("unknown", term), "runs into an error")


class Deadlocks(Case):
    SAFE = """CASM init Step
function code : -> Integer
rule Step = choose try in [0..TOP] do
    if code = undef then code := try + 1 else if try = code then code := undef"""

    def test_among_many_choices_a_solver_finds_the_one_that_moves(self):
        report = self.check("violated", self.SAFE.replace("TOP", "4999999"), "--deadlock")
        self.assertEqual(report["witness"]["steps"][0]["choices"][0]["value"], 4999999)
        mended = self.write("mended.casm", self.SAFE.replace("TOP", "5000000"))
        self.report("stopped", "replay", mended, "spec.witness.json")

    @needs("z3")
    def test_a_finite_part_of_the_integers_makes_no_deadlock(self):
        text = """CASM init Step
function record : -> Integer = { 0 }
rule Step = choose score in Integer do if score > record then record := score"""
        self.assertTrue(self.check("safe", text, "--deadlock", "--engine", "bmc")["limits"])

    @needs("z3")
    def test_nor_does_one_of_the_strings_or_the_lists(self):
        text = """CASM init Step
[in] function typed : -> String
function secret : -> String = { "x" }
function open : -> Boolean = { true }
rule Step = if typed = secret and open then { secret := secret + "yz"  open := MORE }"""
        words = ["--deadlock", "--engine", "bmc", "-k", "5"]
        self.assertTrue(self.check("safe", text.replace("MORE", "true"), *words)["limits"])
        self.assert_violation(self.check("violated", text.replace("MORE", "false"), *words),
                              "deadlock", 1)
        lists = """CASM init Step
[in] function batch : -> List<Boolean>
function most : -> Integer = { 0 }
rule Step = if |batch| > most then most := most + 1"""
        self.assertNotIn(self.bmc(self.write("lists.casm", lists), *words).returncode, [1, 4])

    @needs("z3")
    def test_the_timeout_ends_the_solver_that_is_to_confirm_one(self):
        text = """CASM init Step
function floor : -> Integer = { 0 }
rule Step = choose a, b, c in Integer do
    if floor = 0 then floor := 3 * 2 ^ 40
    else if a > floor and a * a * a + b * b * b + c * c * c = 42 then floor := a"""
        self.check("unknown", text, "--deadlock", "--engine", "bmc", "--int-bits", "44",
                   "--timeout", "1")

    @needs("z3")
    def test_an_input_table_can_always_end_a_wait(self):
        text = """CASM init Step
[in] function ready : Integer -> Boolean
function served : -> Integer = { 0 }
rule Step = if ready( served ) then served := served + 1"""
        self.check("safe", text, "--deadlock")
        self.check("proved", text, "prove", "--deadlock")
