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
