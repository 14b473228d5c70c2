"""Each piece of advice is followed, and has to work."""
import re
import shlex

from harness import BITS_ONLY, ENDLESS, Case, with_enough_time

HEAD = """CASM init Step
function x : -> Integer = { 0 }
function flag : -> Boolean = { false }
function list : -> List< Integer > = { [1] }
"""
CLOCKS = """[asynchronous] CASM enumeration Agent = { A, B } init { (A) -> @Tick, (B) -> @Tick }
function clock : Agent -> Integer defined { 0 }
rule Tick = clock(self) := clock(self) + 2
invariant even = clock(A) + clock(B) != 7
"""


class Hardware(Case):
    HEAD = """CASM init Step enumeration Kind = { A, B, C }
        function k : -> Kind = { B }
        function w : -> Binary'32 = { 0x00000ab8 }
        function r : -> Binary'5 = { 0b00001 }
        function a : -> Binary'30 = { 1 as Binary'30 }
        function done : -> Boolean = { false }
        rule Step = """

    def advice(self, rule, message):
        """The code that the only error's help quotes."""
        [note] = self.check("invalid", self.HEAD + rule)["diagnostics"]
        self.assertIn(message, note["message"])
        self.assertEqual(note["line"], 7)
        return re.findall(r"(?<!\w)'(.+?)'(?!\d)", note["hint"])

    def does(self, rule):
        report = self.check("safe", self.HEAD + rule, "--reach", "done", "-k", 1)
        self.assertEqual(report["properties"][-1]["verdict"], "reached", rule)

    def test_bit_slices(self):
        for bits, value in [("w[6:0]", "0b0111000"), ("w[6..0]", "0b0111000"), ("w [11:8]", "0xa"),
                            ("w(11 downto 4)", "0xab"), ("w(7:4)", "0xb"), ("w[4:7]", "0xb"),
                            ("(w + w)[7:4]", "0x7"), ("shr( w, 4 )(3 downto 0)", "0xb")]:
            [term] = self.advice(f"done := {bits} = {value}", "no bit slices")
            self.does(f"done := {term} = {value}")
        [term] = self.advice("done := w[8 +: 4] = 0xa", "no bit slices")
        self.does(f"done := {term.replace('LOWEST', '8').replace('WIDTH', '4')} = 0xa")
        self.assertIn("shl", self.advice("w[3:0] := 0x1", "no bit slices"))

    def test_one_bit(self):
        for bit, value in [("w[3]", "0b1"), ("w[0]", "0b0"), ("w[r + r + r]", "0b1")]:
            term = self.advice(f"if {bit} = {value} then skip", "square brackets")[-1]
            self.does(f"done := {term} = {value}")

    def test_a_bracket_after_a_term_may_still_be_an_attribute_or_a_label(self):
        self.does("done := k = B[in] function i : -> Boolean")
        self.does("case [1..2] of { [0..1] : done := k = A[1..2] : done := true }")

    def test_a_number_for_a_word(self):
        for term, number, forms in [("w + N = 0x00000abc", "4", 2), ("N + w = 0x00000abc", "4", 2),
                                    ("w + N = 0x00000ab4", "-4", 1), ("w != N", "0", 2),
                                    ("w + N = 0x00000abc", "0x4", 2), ("r + N = r - r", "31", 1),
                                    ("a + a = N", "2", 2)]:
            words = self.advice("done := " + term.replace("N", number), "must have one type")
            self.assertEqual(len(words), forms)
            for word in words:
                self.does("done := " + term.replace("N", word))
        self.assertEqual(self.advice("w := 0", "must be of type"), ["0x00000000", "0 as Binary'32"])
        self.assertEqual(self.advice("case r of { 3 : skip }", "one type")[0], "0b00011")
        self.assert_says(self.check("invalid", self.HEAD + "r := 32"), "32 does not fit")

    def test_a_term_of_another_type_for_a_word(self):
        for term in ["r", "size( [0] )"]:
            for form in self.advice(f"w := w + {term}", "must have one type"):
                self.does(f"done := w + {form.replace('TERM', term)} = 0x00000ab9")
        self.assertEqual(self.advice("r := w", "must be of type"), ["trunc( TERM, 5 )"])
        self.assertIn("shr( w, BITS )", self.advice("w := w / w", "does not apply"))

    def test_case_as_a_term(self):
        [form] = self.advice("skip derived f( x : Kind ) -> Boolean = case x of { A : true }",
                             "'case' is a rule")
        self.does("done := f( k ) derived f( x : Kind ) -> Boolean = "
                  + form.replace("TERM", "{}").format("false", "true", "false"))

    def test_several_labels(self):
        for labels in ["A, B", "A | B", "C, A, B"]:
            arms, condition = self.advice(f"case k of {{ {labels} : skip }}", "only one label")
            self.does("case k of { " + arms.replace("RULE", "done := true") + " }")
            self.does(condition.replace("RULE", "done := true"))
        condition = self.advice("case r and r of { 0b00001, 0b00010 : skip }", "one label")[-1]
        self.does(condition.replace("RULE", "done := true"))
        self.assertIn("x = A or x = B", self.advice("case k of { A or B : skip }", "not apply"))


class Syntax(Case):
    def advice(self, rule):
        """The code that the first help quotes."""
        notes = self.check("invalid", HEAD + "rule Step = " + rule)["diagnostics"]
        hint = next(note["hint"] for note in notes if note.get("hint"))
        return re.findall(r"(?<![\w])'([^']+)'", hint)

    def works(self, rule, goal):
        report = self.check("safe", HEAD + "rule Step = " + rule, "--reach", goal, "-k", 3)
        self.assertEqual(report["properties"][-1]["verdict"], "reached")

    def test_a_prime(self):
        self.works(self.advice("x' = x + 1")[0].replace("TERM", "x + 1"), "x = 2")

    def test_two_universes(self):
        form = self.advice("choose a in [1..2], b in [3..4] do x := a + b")[-1]
        form = form.replace("A", "[1..2]").replace("B", "[3..4]")
        self.works(form.replace("...", "x := a + b"), "x = 6")
        form = self.advice("flag := exists a in [1..2], b in [2..3] with a = b")[-1]
        form = form.replace("A", "[1..2]").replace("B", "[2..3]")
        self.works("flag := " + form.replace("...", "a = b"), "flag")

    def test_sets(self):
        for rule in ["list := {1, 2}", "skip function s : -> Set< Integer >"]:
            declaration = self.advice(rule)[0].replace("T", "Integer")
            self.works("member(2) := true " + declaration, "member(2) and not member(1)")

    def test_membership(self):
        for rule in ["if x in [0, 1] then skip", "{ flag := x in [0, 1] }", "{ flag := x in list }",
                     "flag := x in list", "if x not in list then skip"]:
            self.works("flag := " + self.advice(rule)[-1].replace("S", "[0, 1]"), "flag")

    def test_appending_to_a_list(self):
        for rule in ["list := list + [2]", "list := list + 2"]:
            declaration, _, append = self.advice(rule)
            self.works(f"{append} {declaration.replace('T', 'Integer')} "
                       "function tail : -> Integer = { 0 }", "item(1) = 0")

    def test_the_operators_of_tla(self):
        text = HEAD + "rule Step = flag := not flag"

        def advice(formula):
            notes = self.check("invalid", text, "--ltl", formula)["diagnostics"]
            return [re.findall(r"'([^']+)'", note["hint"]) for note in notes]

        for formula in ["[]<>(flag)", "<>[](flag)", "[](flag)", "[] flag"]:
            _, box, _, diamond = advice(formula)[0]
            self.check("proved", text, "prove",
                       "--ltl", box.replace("P", diamond.replace("P", "flag")))
        leads = advice("flag ~> x = 1")[0][1].replace("P", "flag").replace("Q", "x = 1")
        self.check("violated", text, "--ltl", leads)
        self.assertEqual(advice(r"flag /\ ~flag \/ flag"), [["and"], ["not"], ["or"]])
        self.assertEqual(advice("x <> 1")[0][0], "!=")

    def test_a_maximum_and_a_constant(self):
        self.works("x := max(x, 2) " + self.advice("x := max(x, 2)")[0], "x = 2")
        sized = "x := 1 using Few = Integer'[0..N] %s -> Integer = 3"
        self.works(sized % self.advice(sized % "derived N")[0], "x = 1")

    def test_a_guarded_choice_beside_another_update(self):
        _, _, simple, exact, *declarations = self.advice("choose v in [1..3] with v > 2 do x := v")
        for form, verdict in [(simple, "violated"), (exact, "proved")]:
            for name, text in [("x", "v"), ("U", "[1..3]"), ("C", "v > 2"), ("R", "x := v")]:
                form = re.sub(rf"\b{name}\b", text, form)
            self.check(verdict, HEAD + f"rule Step = {{ flag := true {form} }}\n" +
                       "\n".join(declarations), "prove", "--invariant", "flag implies x = 3")

    def test_nothing_short_circuits(self):
        text = HEAD + """function o : -> Integer
            function f : Integer -> Boolean defined { true }
            rule Step = o := 1 invariant guarded = """
        for term in ["o != undef implies f(o)", "o = undef or f(o)",
                     "(o != undef and f(o)) or true"]:
            advice = self.check("violated", text + term)["witness"]["explanation"][-1]["term"]
            self.assertIn("nothing short-circuits", advice)
            conditional = re.search("'(if .*)'", advice)[1]
            self.check("safe", text + f"({conditional})" + (" or true" if " and " in term else ""))
        report = self.check("violated", text + "o = undef implies f(o)")
        self.assertNotIn("short", str(report["witness"]["explanation"]))


class Limits(Case):
    @with_enough_time
    def test_a_check_says_which_bound_will_do(self, seconds):
        reason = self.check("unknown", ENDLESS, "--timeout", seconds)["reason"]
        self.assertRegex(reason, "ran: .*bmc")
        self.assertRegex(reason, r"could not go on: .*bfs.* \(.*too many")
        self.check("safe", ENDLESS, "-k", re.search(r"lower -k to (\d+)", reason)[1])

    @with_enough_time
    def test_a_proof_is_not_told_to_take_fewer_steps(self, seconds):
        reason = self.check("unknown", ENDLESS, "prove", "--timeout", seconds,
                            env=BITS_ONLY)["reason"]
        self.assertIn("check -k N", reason)
        self.assertIn("z3 is not on PATH", reason)
        self.assertNotIn("lower -k", reason)

    @with_enough_time
    def test_a_growing_function_gets_an_assumption_that_works(self, seconds):
        words = ["prove", "--engine", "bfs", "--timeout", seconds]
        reason = self.check("unknown", CLOCKS, *words)["reason"]
        assumption = shlex.split(re.search("--assume '.*?'", reason)[0])
        self.check("proved", CLOCKS, *words[:-2], *assumption)
        reason = self.check("unknown", CLOCKS, *words, "--assume", "clock(A) < 9")["reason"]
        self.assertIn("an assumption speaks of it already", reason)

    @with_enough_time
    def test_all_growing_functions_get_their_assumptions_at_once(self, seconds):
        text = """CASM init Step
            function sent : -> Integer = { 0 }
            function owed : -> Integer = { 0 }
            function age : Boolean -> Integer defined { 0 }
            rule Step = choose k in [0..2] do case k of {
                0 : sent := sent + 2  1 : owed := owed - 4  2 : age(true) := age(true) + 6 }
            invariant even = sent + owed + age(true) != 7"""
        words = ["prove", "--engine", "bfs"]
        reason = self.check("unknown", text, *words, "--timeout", seconds)["reason"]
        options = shlex.split(" ".join(re.findall("--assume '.*?'", reason)))
        self.assertEqual(len(options), 6, reason)
        self.check("proved", text, *words, *options)

    @with_enough_time
    def test_a_table_over_the_integers_gets_an_assumption_too(self, seconds):
        text = """CASM init Step
            function clock : Integer -> Integer defined { 0 }
            rule Step = choose i in [1..2] do clock(i) := clock(i) + 2
            invariant even = clock(1) + clock(2) != 7"""
        words = ["prove", "--engine", "bfs"]
        reason = self.check("unknown", text, *words, "--timeout", seconds)["reason"]
        self.check("proved", text, *words, *shlex.split(re.search("--assume '.*?'", reason)[0]))

    @with_enough_time
    def test_a_temporal_property_is_not_told_to_assume_its_counterexamples_away(self, seconds):
        text = HEAD + """rule Step = choose d in [0..1] do
            { if %s then x := x + 2  flag := (not flag) or x = 7 or d = 2 }"""
        words = ["prove", "--engine", "bfs", "--ltl", "always(eventually(not flag))"]
        reason = self.check("unknown", text % "d = 1", *words, "--timeout", seconds)["reason"]
        self.assertIn("by a guard", reason)
        self.assertNotIn("--assume", reason)
        self.assertEqual(self.check("proved", text % "d = 1 and x < 9", *words)["diagnostics"], [])
        self.assert_says(self.check("proved", text % "d = 1", *words, "--assume", "x < 9"),
                         "not checked on runs that ever break this assumption")

    @with_enough_time
    def test_the_assumption_lets_the_initial_state_through(self, seconds):
        text = CLOCKS.replace("{ 0 }", "{ 1000 }").replace("!= 7", "!= 2007")
        reason = self.check("unknown", text, "prove", "--engine", "bfs",
                            "--timeout", seconds)["reason"]
        self.check("proved", text, "prove", *shlex.split(re.search("--assume '.*?'", reason)[0]))

    def test_a_count_names_the_choice_that_is_too_wide(self):
        text = HEAD + "rule Step = choose d in Integer do x := d"
        reason = self.check("unknown", text, "states", "-k", 1)["reason"]
        self.assertIn("spec.casm:5: 'd'", reason)
        few = re.search(r"\[.*\]", reason)[0]
        self.check("finished", text.replace("Integer do", few + " do"), "states")

    def test_statistics_have_each_phase_even_when_quiet(self):
        self.write("spec.casm", CLOCKS)
        done = self.bmc("spec.casm", "--stats", "--quiet", "--coverage", "--engine", "bmc",
                        "--assume", "clock(A) < 9")
        for phase in ["front end", "sampling", "encode", "assumptions", "coverage", "outputs"]:
            self.assertIn(phase, done.stderr)
