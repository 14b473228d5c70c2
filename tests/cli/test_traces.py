"""What a run says of itself: headings, small values, graphs and tests."""
import json
import re

from harness import MODELS, Case, needs, validate

SHOP = """CASM init Step
enumeration Action = { Order, Ship, Idle }
function ordered : -> Integer'[0..2] = { 0 }
function shipped : -> Integer'[0..2] = { 0 }
rule Pack(count : Integer) = choose fast in Boolean do if fast then shipped := count
rule Step = choose action in Action do choose n in [1..2] do choose unused in [5..6] do
    case action of {
        Order : if ordered = 0 then ordered := n
        Ship : if n = ordered then Pack(n)
        Idle : if ordered > 2 then ordered := 0 }
"""


class Headings(Case):
    def trace(self, text, *words):
        return self.bmc(self.write("spec.casm", text), *words).stdout

    def test_a_step_is_named_by_its_innermost_rule_or_label(self):
        text = self.trace(SHOP, "--invariant", "shipped < 2")
        self.assertIn("step 1: Order with n = 2\n    ordered := 2", text)
        self.assertIn("step 2: Pack( count = 2 ) with fast = true\n", text)
        steps = json.loads(self.read("spec.witness.json"))["steps"]
        self.assertEqual(steps[0]["action"], "Order with n = 2")

    def test_agents_numbers_as_labels_and_no_empty_heading(self):
        text = self.trace("""CASM enumeration Agent = { A, B } init { (A) -> @Run, (B) -> @Run }
            function pc : Agent -> Integer defined { 0 }
            rule Run = case pc(self) of { 0 : pc(self) := 1  default : pc(self) := 2 }
            invariant early = pc(A) < 2""")
        self.assertIn("step 1, agent A: pc(self) = 0; agent B: pc(self) = 0\n", text)
        self.assertIn("step 2, agent A: Run; agent B: Run\n", text)
        self.assertTrue(self.trace("""CASM init Step function x : -> Integer defined { 0 }
            rule Step = x := 1 invariant zero = x = 0""").startswith("step 1: Step\n"))

    def test_a_lasso_shows_what_idle_steps_tried_and_what_does_not_repeat(self):
        text = self.trace("""CASM init Step
            function count : -> Integer = { 0 }
            function open : -> Boolean = { false }
            rule Step =
                //@ fair
                choose knocks in Boolean do if knocks then count := count + 1""",
                          "--ltl", "eventually(open)")
        self.assertIn("Step with knocks = false\n    nothing changes", text)
        self.assertIn("--- back in state 0, but for 'count', on which", text)

    def test_a_step_that_breaks_a_postcondition_shows_its_updates(self):
        text = self.trace("""CASM init Step function x : -> Integer = { 0 }
            //@ ensures x > old(x);
            rule Add(amount : Integer) = x := x + amount
            rule Step = choose amount in Integer do if amount < -3 then Add(amount)""")
        self.assertIn("step 1: Add( amount = -4 )\n    x := -4  (not applied)", text)
        self.assertNotIn("departure",
                         self.report("violated", "replay", "spec.casm", "spec.witness.json"))

    def test_a_word_stays_a_word(self):
        text = self.trace("CASM init Step rule Step = choose w in [0xf0, 0x01] do assert(w = 0xf0)")
        self.assertIn("with w = 0x01", text)

    def test_numbers_are_as_small_as_the_violation_allows(self):
        for condition, values in [("a > 70000 and b < -500", [70001, -501]),
                                  ("a = b and a > 300", [301, 301]),
                                  ("a - b = 1 and b > 1000", [1002, 1001]),
                                  ("a != 0 and a + b = 0", [1, -1])]:
            report = self.check("violated", f"""CASM init Step
                rule Step = choose a, b in Integer do assert(not ({condition}))""")
            choices = report["witness"]["steps"][0]["choices"]
            self.assertEqual([choice["value"] for choice in choices], values)


class Brevity(Case):
    REGISTERS = """CASM init Step
        [symbolic] function x : Binary'5 -> Binary'8
        function sum : -> Binary'8 = { 0x00 }
        """

    def trace(self, text, *words):
        done = self.bmc(self.write("spec.casm", text), *words)
        self.assertEqual(done.returncode, 1, done.stderr)
        return done.stdout

    def test_wide_words_are_in_hex_but_not_in_the_witness(self):
        text = self.trace("""CASM init Step
            function cell : Binary'10 -> Binary'5 defined { 0b00000 }
            function note : -> String
            rule Put(at : Binary'10) = { cell(at) := 0b00011  note := "0b1000000001" }
            rule Step = choose at in [0b1000000001] do Put(at)
            invariant clear = cell(0b1000000001) = 0b00000""", "--html", "run.html")
        for line in ["Put( at = 0x201 )", "cell(0x201) := 0b00011", 'note := "0b1000000001"',
                     "cell(0x201) is 0b00011", "cell(0b1000000001) = 0b00000 is false"]:
            self.assertIn(line, text)
        self.assertIn('"arguments":["0x201"]', self.read("run.html"))
        self.assertNotIn("0x201", self.read("spec.witness.json"))

    def test_an_input_is_shown_when_it_changes(self):
        text = self.trace("""CASM init Step [in] function up : -> Boolean
            function n : -> Integer = { 0 }
            rule Step = if up = (n != 2) then n := n + 1
            invariant low = n < 5""")
        self.assertEqual(re.findall(r"step (\d).*\n    input up = (\w+)", text),
                         [("1", "true"), ("3", "false"), ("4", "true")])
        self.assertIn("(only in the witness: inputs that have not changed)", text)

    def test_a_loop_shows_its_inputs_anew(self):
        text = self.trace("""CASM init Step [in] function go : -> Boolean
            function n : -> Integer = { 0 }
            rule Step = if go then n := 9 else if n < 2 then n := n + 1""",
                          "--ltl", "eventually(n = 9)")
        self.assertEqual([part.count("input go") for part in text.split("the loop starts")], [1, 1])

    def test_what_is_bound_but_not_used_is_left_out(self):
        text = self.trace(self.REGISTERS + """
            derived first(a : Binary'8, b : Binary'8) -> Binary'8 = a
            rule Step = let a = x(0b00001), b = x(0b00010), c = x(0b00011) in
                sum := first(a, b) + 0x01
            invariant other = x(0b00100) = x(0b00100)
            invariant low = sum + x(0b00101) = x(0b00101)""")
        self.assertEqual(re.findall(r"arbitrary x\((\w+)", text), ["0b00101", "0b00001"])
        self.assertIn("(only in the witness: unused x(3 locations) = 0x00)", text)
        self.assertIn("0b00011", self.read("spec.witness.json"))

    def test_what_decides_a_call_or_an_error_is_used(self):
        for rule in ["let r = if x(0b00001) = 0x00 then Fail() else Fail() in skip",
                     "let n : Integer'[1..2] = x(0b00001) as Integer in skip"]:
            text = self.trace(self.REGISTERS + f"""rule Fail -> Integer = sum := 0x01
                rule Step = {rule} invariant zero = sum = 0x00""")
            self.assertIn("arbitrary x(0b00001) = 0x00", text)

    def test_what_only_a_refinement_compares_is_left_out(self):
        self.write("abstract.casm", self.REGISTERS + "rule Step = sum := x(0b00001)")
        text = self.trace(self.REGISTERS.replace("function x", "function file") + """
            derived x(r : Binary'5) -> Binary'8 = file(r)
            rule Step = sum := file(0b00001) + 0x01""", "--refines", "abstract.casm")
        self.assertEqual(re.findall(r"arbitrary file\((\w+)", text), ["0b00001"])
        self.assertIn("unused file(31 locations) = 0x00", text)
        self.assertIn("    x(32 others) = 0x00\n", text)


class Graphs(Case):
    def draw(self, verdict, text, *words):
        report = self.check(verdict, text, "states", "--dot", "graph.dot", *words)
        return report, self.read("graph.dot")

    def test_it_has_each_state_and_names_the_steps(self):
        report, graph = self.draw("finished", SHOP)
        self.assertEqual(len(re.findall(r"(?m)^  s\d+ \[", graph)), report["states"])
        self.assertEqual(graph.count(" -> "), 4)
        self.assertIn(r'[label="Order with n = 1\l"]', graph)
        self.assertEqual(graph.count("peripheries"), 1)

    def test_states_at_the_edge_are_marked(self):
        counter = "CASM init Step function x : -> Integer = { 0 } rule Step = x := (x + 1) % 600"
        self.assertEqual(self.draw("stopped", counter, "-k", 3)[1].count("dashed"), 1)
        self.assert_says(self.draw("finished", counter)[0], "only the first 500 states")
        wide = counter.replace("x := (x + 1)", "choose n in Integer do x := n")
        self.assert_says(self.check("unknown", wide, "states", "--dot", "wide.dot"), "'n' has too")

    def test_inputs_are_no_part_of_a_state_but_parameters_are(self):
        report, graph = self.draw("finished", """CASM init Step [in] function go : -> Boolean
            [symbolic] function up : -> Boolean function x : -> Integer'[0..1] = { 0 }
            rule Step = if go then x := 1""")
        self.assertEqual((report["states"], graph.count(r"up = "), graph.count("go")), (4, 4, 0))

    @needs("dot")
    def test_graphviz_lays_out_a_tangled_graph_in_good_time(self):
        for choices, size, attribute in [(3, 3, "label"), (7, 300, "label"), (90, 100, "tooltip")]:
            graph = self.draw("finished", f"""CASM init Step function x : -> Integer = {{ 0 }}
                rule Step = choose d in [1..{choices}] do x := (x * 11 + d) % {size}""")[1]
            self.assertEqual("sfdp" in graph, size > 3)
            self.assertRegex(graph, rf"-> s\d+ \[{attribute}=")
            drawn = self.tool("timeout", 60, "dot", "-Tsvg", "graph.dot")
            self.assertEqual((drawn.returncode, drawn.stderr), (0, ""))
            self.assertEqual(drawn.stdout.count('class="node"'), size)

    @needs("dot")
    def test_graphviz_reads_text_as_text(self):
        self.draw("finished", r"""CASM init Step function s : -> String = { "" }
            rule Step = s := "a\" ]; &lt;\\N" """)
        drawn = self.tool("dot", "-Tsvg", "graph.dot")
        self.assertEqual((drawn.returncode, drawn.stderr), (0, ""))
        self.assertIn(r"]; &amp;lt;\\N", drawn.stdout)


class Tests(Case):
    def suite(self, verdict, text, *words):
        return self.check(verdict, text, "--coverage", "--tests", "new/tests", *words)["tests"]

    def test_each_reachable_branch_gets_a_shortest_run(self):
        tests = self.suite("safe", SHOP)
        self.assertEqual([(test["line"], test["steps"]) for test in tests],
                         [(5, 2), (5, 2), (6, 1), (8, 1), (8, 1), (9, 1), (9, 2), (10, 1)])
        for test in tests:
            validate(json.loads(self.read(test["witness_file"])), "witness")
            done = self.bmc("replay", "spec.casm", test["witness_file"], "--json")
            self.assertEqual((done.returncode, "departure" in json.loads(done.stdout)), (0, False))
            self.report("finished", "run", test["casm_file"])

    @needs("casmi")
    def test_casmi_runs_them(self):
        for test in self.suite("violated", SHOP + "invariant empty = ordered = 0"):
            done = self.tool("casmi", test["casm_file"])
            self.assertIn("invariant" if test["violated"] else "Finished execution", done.stderr)

    def test_a_false_invariant_is_not_in_the_way(self):
        tests = self.suite("violated", SHOP + "invariant empty = ordered = 0")
        self.assertEqual([each["violated"] for each in tests[:2]], [False, False])
        self.assertEqual(sum(test["violated"] for test in tests), 2)
        self.report("stopped", "replay", "spec.casm", tests[1]["witness_file"])

    def test_the_last_state_meets_the_assumptions(self):
        tests = self.suite("safe", """CASM init Step [in] function n : -> Integer
            function x : -> Integer = { 0 } rule Step = if x = 0 then x := n
            //@ assume n > 40;""")
        for test in tests:
            witness = json.loads(self.read(test["witness_file"]))
            self.assertEqual(witness["steps"][-1]["inputs"][0]["value"], 41)

    def test_a_run_that_the_assumptions_allow_is_preferred(self):
        tests = self.suite("safe", """CASM init Step
            function x : -> Integer = { 0 }
            function turn : -> Integer = { 0 }
            rule Step = { turn := turn + 1
                          if turn < 9 then choose d in [3..4] do x := d
                          else x := 3 }
            //@ assume x != 3;""")
        ends = [self.bmc("replay", "spec.casm", test["witness_file"]).stdout for test in tests]
        self.assertEqual(["an assumption is not true" in end for end in ends], [False, False, True])

    def test_the_models(self):
        for model in ["elevator", "peterson", "alternating_bit"]:
            tests = self.report("safe", MODELS / f"{model}.casm", "--coverage", "--tests", model)
            self.assertGreater(len(tests["tests"]), 4)

    def test_misuse(self):
        self.check("invalid", SHOP, "--tests", "folder")
        self.check("invalid", SHOP, "--coverage", "--tests", "spec.casm")
