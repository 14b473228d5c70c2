"""What is legal, but probably not what the user means."""
from harness import COUNTER, Case

SAFE = COUNTER + "invariant ok = x >= 0\n"


class Warnings(Case):
    def assert_warns(self, report, *expected):
        """Exactly these warnings, each as its line and a part of its message."""
        notes = report["diagnostics"]
        self.assertEqual([note.get("line") for note in notes], [line for line, _ in expected],
                         notes)
        for note, (_, text) in zip(notes, expected):
            self.assertIn(text, note["message"])


class Comments(Warnings):
    def test_one_that_reads_like_an_annotation(self):
        for comment in ["// @property p: always(x < 3);", "/*@ property p: always(x < 3); */",
                        "///@ assume x < 3;", "//! @Fairness x = 1;", "/** @ensure x > 0; */",
                        "// property p: always(x < 3);", "// @invariant x < 3"]:
            with self.subTest(comment):
                self.assert_warns(self.check("safe", SAFE + comment), (6, "plain comment"))
        report = self.check("safe", SAFE + "/* Goals:\n * @reach top: x = 3;\n */")
        self.assert_warns(report, (7, "plain comment"))
        self.assert_says(report, "'//@ reach'")

    def test_prose_and_what_is_switched_off_stay_quiet(self):
        self.assert_warns(self.check("safe", SAFE + """// //@ property p: always(x < 3);
            /* //@ assume x < 3;
            //@ fair */
            // @param d the stride; assume that it is small;
            // Property two: it grows
            /**/ //"""))

    def test_two_annotations_on_one_line_both_count(self):
        line = "//@ property p: always(x >= 0); //@ property q: always(x < 3);"
        self.assertEqual(self.check("violated", COUNTER + line)["violation"]["name"], "q")


class Modules(Warnings):
    def setUp(self):
        super().setUp()
        self.write("unit.casm", "CASM [export] derived One -> Integer = 1")

    def test_one_under_two_names(self):
        report = self.check("safe", SAFE + "import unit as a\nimport unit as b")
        self.assert_warns(report, (7, "'a' and 'b' are one module"))

    def test_one_definition_may_be_opened_on_several_ways_but_two_may_not(self):
        for name in ("left", "right"):
            self.write(f"{name}.casm", "CASM import unit using unit::*")
        text = SAFE + """import left import right import unit
            using left::* using right::* using unit::One invariant one = One = 1"""
        self.assert_warns(self.check("safe", text))
        self.write("right.casm", "CASM [export] derived One -> Integer = 2")
        self.assert_says(self.check("invalid", text), "'One' is already defined")


class Formulas(Warnings):
    LAMPS = """CASM init Step
        [symbolic] function fast : -> Boolean
        function lit : Boolean -> Boolean defined { false }
        derived dark -> Boolean = not lit(true)
        rule Step = choose which, value in Boolean do lit(which) := value
        """

    def warnings(self, formula, fairness=None):
        text = self.LAMPS + f"//@ property p: {formula};\n"
        return self.check("stopped", text + (f"//@ fairness {fairness};" if fairness else ""),
                          "run", "--steps", 0)

    def test_state_0_alone(self):
        for formula in ["dark", "old(dark) = dark", "dark implies eventually(not dark)",
                        "forall b in Boolean holds (lit(b) implies next(dark))"]:
            with self.subTest(formula):
                self.assert_warns(self.warnings(formula), (6, "state 0 alone"))
        self.assert_warns(self.warnings("eventually(lit(false))", "dark"), (7, "state 0 alone"))
        self.assert_says(self.check("proved", SAFE, "prove", "--ltl", "x = 0"), "always(")

    def test_what_is_meant_for_state_0_stays_quiet(self):
        for formula in ["dark and always(dark)", "fast implies eventually(dark)", "fast",
                        "always(dark implies next(dark))"]:
            with self.subTest(formula):
                self.assert_warns(self.warnings(formula))

    def test_a_property_that_the_fairness_states(self):
        often = "always(eventually(dark))"
        each = "forall {0} in Boolean holds always(eventually(lit({0})))"
        for formula, fairness in [
                (often, often), ("eventually(dark)", often), ("leadsto(lit(false), dark)", often),
                (f"always(fast) and {often}", f"eventually(fast) and {often}"),
                (each.format("a"), each.format("b")),
                ("always(fast implies eventually(dark))", "leadsto(fast, dark)"),
                ("eventually(fast or dark)", "eventually(dark or fast)")]:
            with self.subTest(formula):
                self.assert_warns(self.warnings(formula, fairness), (6, "the fairness states"))

    def test_a_property_that_asks_for_more_stays_quiet(self):
        for formula, fairness in [
                ("always(eventually(dark))", "eventually(dark)"),
                ("always(eventually(lit(true)))", "always(eventually(lit(false)))"),
                ("leadsto(dark, fast)", "leadsto(fast, dark)"),
                ("eventually(dark)", "eventually(fast) implies eventually(dark)"),
                ("forall b in Boolean holds eventually(lit(b))",
                 "forall b in [true] holds eventually(lit(b))")]:
            with self.subTest(formula):
                self.assert_warns(self.warnings(formula, fairness))


class Options(Warnings):
    SIZED = SAFE + "derived N -> Integer = 1 derived M -> Integer = 1"

    def test_a_value_that_another_makes_void(self):
        for words, void, bound in [(["-k", 3, "--bound=5"], "'-k 3'", 5),
                                   (["--html", "a", "--html", "b"], "'--html a'", 20),
                                   (["-DN=2", "-D", "M=2", "--define", "N = 3"], "'-DN=2'", 20),
                                   (["--no-witness", "--witness", "w"], "'--witness w'", 20)]:
            with self.subTest(words):
                report = self.check("safe", self.SIZED, *words)
                self.assert_warns(report, (None, void + " is ignored"))
                self.assertEqual(report["bound"], bound)

    def test_a_plain_name_covers_that_of_each_module(self):
        self.write("unit.casm", "CASM [export] derived N -> Integer = 1")
        text = self.SIZED + " import unit"
        self.assert_warns(self.check("safe", text, "-DN=2", "-Dunit::N=3"))
        self.assert_warns(self.check("safe", text, "-Dunit::N=3", "-DN=2"), (None, "unit::N=3"))

    def test_what_adds_up_or_agrees_stays_quiet(self):
        self.assert_warns(self.check("safe", self.SIZED, "-k3", "-k", 3, "--all", "--all",
                                     "--invariant", "x < 9", "--invariant", "x < 8"))

    def test_fairness_without_a_temporal_property(self):
        for words in [["--unfair"], ["--fairness", "always(x < 3)"]]:
            self.assert_warns(self.check("safe", SAFE, *words), (None, "play no part"))
