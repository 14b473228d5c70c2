import html
import json
import re
import shutil

from harness import COUNTER, MODELS, ROOT, Case, needs, validate

HOSTILE = "</script><img src=x onerror=document.title=1><!-- & ]]> @RUN@"
FAULTY = ["racy_lock", "water_tank", "bank", "binary_search"]


class Replays(Case):
    def test_the_witness_of_another_specification_is_told_from_an_edit(self):
        text = COUNTER + "invariant small = x < 3"
        self.report("violated", self.write("a/spec.casm", text))

        def replay(verdict, name, edited):
            return self.report(verdict, "replay", self.write(name, edited), "spec.witness.json")
        self.assert_says(replay("stopped", "b/spec.casm", text + "0"),
                         "another specification, 'a/spec.casm'")
        self.assert_says(replay("stopped", "a/spec.casm", text + "0"), "has changed")
        self.assert_says(replay("stopped", "a/spec.casm", COUNTER), 'violates "small"')
        self.assert_says(replay("invalid", "a/spec.casm", text.replace("x", "y")), "none of them")

    def setUp(self):
        super().setUp()
        self.text = COUNTER + "invariant small = x != 4"
        self.check("violated", self.text)

    def replay(self, verdict, text):
        return self.report(verdict, "replay", self.write("spec.casm", text), "spec.witness.json")

    def test_a_witness_survives_edits_elsewhere(self):
        edited = self.text.replace("init", "rule Other = choose d in Boolean do skip\n\ninit")
        self.assert_violation(self.replay("violated", edited), "invariant", 2)

    def test_it_passes_once_the_fault_is_fixed(self):
        report = self.replay("stopped", self.text.replace("x + d", "(x + d) % 4"))
        self.assertEqual(report["departure"]["step"], 2)

    def test_a_damaged_one_is_refused(self):
        whole = self.read("spec.witness.json")
        for damaged in [whole[:200], "[]", whole.replace('"version": 1', '"version": 99'),
                        whole.replace('"choices"', '"other"'), "[" * 100000]:
            self.write("spec.witness.json", damaged)
            self.replay("invalid", self.text)

    def test_it_opens_as_other_programs_save_it(self):
        whole = self.read("spec.witness.json")
        for saved in [whole.replace("\n", "\r\n").encode("utf-8-sig"), whole.encode("utf-16")]:
            self.write("spec.witness.json", saved)
            self.replay("violated", self.text)


class StoredFormats(Case):
    def test_every_version_opens(self):
        shutil.copytree(ROOT / "tests/formats", self.folder, dirs_exist_ok=True)
        validate(json.loads(self.read("report-1.json")), "report")
        for stored in ["sample-1.witness.json", "report-1.json"]:
            report = self.report("violated", "replay", "sample.casm", stored)
            self.assert_violation(report, "invariant", 2)
            self.assertNotIn("departure", report)
        lasso = self.report("violated", "replay", "lasso.casm", "lasso-1.witness.json")
        self.assertEqual((lasso["violation"]["loop"], "departure" in lasso), (0, False))
        refining = self.report("violated", "replay", "refining.casm", "refining-1.witness.json")
        self.assertEqual(refining["violation"]["kind"], "refinement")
        done = self.bmc("batch", "manifest-1.yml", "--baseline", "batch-1.json", "--json")
        self.assertEqual((done.returncode, json.loads(done.stdout)["changes"]), (0, []))
        merged = json.loads(self.bmc("merge", "batch-1.json", "--json").stdout)
        self.assertEqual(merged["jobs"], json.loads(self.read("batch-1.json"))["jobs"])


class Explanations(Case):
    def test_the_failing_instance_and_its_writers(self):
        report = self.report("violated", MODELS / "binary_search.casm")
        reasons = {reason["term"]: reason for reason in report["witness"]["explanation"]}
        self.assertEqual((reasons["outcome"]["step"], reasons["outcome"]["line"]), (3, 22))
        self.assertTrue(any(term.startswith("for i = ") for term in reasons))

    def test_a_long_premise_leaves_room_for_the_conclusion(self):
        for body in ["id(a) + id(b) = 0", "id(a) + id(b) = 0 and a + b > 1"]:
            report = self.check("violated", """CASM init Step
                function id : Integer -> Integer defined { 0 }
                function fine : -> Boolean = { true }
                rule Step = fine := false
                invariant i = (forall a in [1..6] holds forall b in [1..6] holds %s)
                    implies fine""" % body)
            reasons = report["witness"]["explanation"]
            self.assertGreater(len(reasons), 50)
            self.assertEqual((reasons[-1]["term"], reasons[-1]["step"]), ("fine", 1))

    def test_choices_that_do_not_matter_are_shrunk(self):
        report = self.check("violated", """CASM init Step
            function x : -> Integer = { 0 }
            function y : -> Integer
            rule Step = choose d in [0..1000] do { y := d  x := x + 1 }
            invariant small = x < 3 or y < 0""")
        steps = report["witness"]["steps"]
        self.assertEqual([step["choices"][0]["value"] for step in steps], [0, 0, 0])


class Renderings(Case):
    def test_emitted_specifications_are_deterministic(self):
        for model in FAULTY:
            found = self.report("violated", MODELS / f"{model}.casm", "--emit-casm", "run.casm")
            for seed in range(3):
                self.assert_violation(self.report("violated", "run", "run.casm", "--seed", seed),
                                      found["violation"]["kind"], found["violation"]["step"])

    @needs("casmi")
    def test_casmi_runs_into_the_violation(self):
        for model, message in zip(FAULTY, ["invariant", "range", "Conflict", "invariant"]):
            self.report("violated", MODELS / f"{model}.casm", "--emit-casm", "run.casm")
            self.assertIn(message, self.tool("casmi", "run.casm").stderr)

    @needs("casmi")
    def test_casmi_repeats_a_choice_in_an_initializer(self):
        text = COUNTER.replace("{ 0 }", "{ choose n in [0..9] do n }") + "invariant i = x != 11"
        self.check("violated", text, "--emit-casm", "run.casm")
        self.assertIn("invariant", self.tool("casmi", "run.casm").stderr)

    def test_what_casmi_lacks_is_named(self):
        report = self.check("violated", """CASM init Step
            function w : -> Binary'8 = { 0x03 }
            rule Step = w := w * w
            invariant i = w != 0x09""", "--emit-casm", "run.casm")
        self.assert_says(report, "'*' on Binary")

    def test_a_stored_tuple_is_named_only_if_the_run_stores_it(self):
        text = """CASM init Step function x : -> Integer = { 0 }
            function pair : -> ( Boolean, Integer )
            rule Step = { x := x + 1  if x = 2 then pair := ( true, x ) }
            invariant i = x < """
        report = self.check("violated", text + "3", "--emit-casm", "run.casm")
        self.assert_says(report, "updates with tuples")
        report = self.check("violated", text + "2", "--emit-casm", "run.casm")
        self.assertEqual(report["diagnostics"], [])

    def test_itf_and_vcd_hold_any_value_and_name(self):
        self.check("violated", """CASM init Step
            [in] function größe : -> Boolean
            function grüße : -> Decimal
            rule Step = if größe then grüße := 0.5
            invariant i = grüße = undef""", "--itf", "run.itf.json", "--vcd", "run.vcd")
        first, last = json.loads(self.read("run.itf.json"))["states"]
        self.assertEqual((first["grüße"]["tag"], last["grüße"], last["größe"]["tag"]),
                         ("Undef", "0.5", "Any"))
        names = re.findall(r"\$var \w+ \d+ \S+ (\S+)", self.read("run.vcd"))
        self.assertLessEqual({"größe", "grüße"}, set(names))

    def test_emitting_warns_of_a_negative_zero_only_if_the_run_meets_one(self):
        for term, warns in [("x + 1", True), ("1 + x", False), ("x * 0", True), ("x % 1", True),
                            ("x / 2", True), ("x / -2", False), ("-(1 + x)", True)]:
            report = self.check("violated", f"""CASM init Step
                function x : -> Integer = {{ -1 }}
                rule Step = x := {term}
                invariant i = x < 0""", "--emit-casm", "run.casm")
            self.assertEqual("negative zero" in str(report["diagnostics"]), warns, term)

    def test_itf_and_vcd(self):
        self.check("violated", COUNTER + "invariant i = x != 6", "prove", "--itf", "run.itf.json",
                   "--vcd", "run.vcd")
        trace = json.loads(self.read("run.itf.json"))
        self.assertEqual([state["x"] for state in trace["states"]],
                         [{"#bigint": str(n)} for n in (0, 2, 4, 6)])
        self.assertTrue(all(set(trace["vars"]) <= set(state) for state in trace["states"]))
        waves = self.read("run.vcd")
        code = re.search(r"\$var \w+ \d+ (\S+) x ", waves)[1]
        values = re.findall(rf"^b([01]+) {re.escape(code)}$", waves, re.MULTILINE)
        self.assertEqual([int(value, 2) for value in values], [0, 2, 4, 6])


@needs("chromium")
class Page(Case):
    def rendered(self, keys):
        presses = "".join(f"document.dispatchEvent(new KeyboardEvent('keydown', {{key: '{key}'}}));"
                          for key in keys)
        self.write("driven.html", self.read("run.html") + f"<script>{presses}</script>")
        page = self.tool("chromium", "--headless", "--no-sandbox", "--disable-gpu",
                         "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND",
                         f"--user-data-dir={self.folder}/profile", "--dump-dom",
                         (self.folder / "driven.html").as_uri()).stdout
        return re.sub(r"<script.*?</script>", "", page, flags=re.DOTALL)

    def test_a_long_run_with_hostile_text(self):
        name = self.write("<b>&.casm", f"""CASM init Step
            function größe : -> Integer = {{ 0 }}
            function note : String -> String
            rule Step = {{ größe := größe + 1
                if größe = 997 then note("{HOSTILE}") := "{HOSTILE}" }}
            invariant small = größe < 1000""")
        self.report("violated", name, "-k", 1000, "--html", "run.html")
        self.assertNotRegex(self.read("run.html"), "https?:")
        page = self.rendered(["End", "ArrowLeft", "ArrowLeft"])
        self.assertIn("Step 998 of 1000", page)
        self.assertNotIn("<img", page)
        self.assertIn("<title>&lt;b&gt;&amp;.casm", page)
        changed = re.findall(r'<tr class="changed">(.*?)</tr>', page)
        self.assertEqual([HOSTILE in html.unescape(row) for row in changed], [False, True])
        self.assertEqual(page.count('class="line fired"'), 2)

    def test_a_long_run_has_one_line_for_each_step_and_no_unused_values(self):
        self.check("violated", """CASM init Step
            [in] function noise : -> Boolean
            function time : Boolean -> Integer defined { 0 }
            rule Step = let n = noise in forall b in Boolean do time(b) := time(b) + 1
            invariant early = time(true) < 15""", "--html", "run.html")
        page = self.rendered([])
        overview = re.search('<table id="overview".*?</table>', page, re.DOTALL)[0]
        self.assertEqual(re.findall("<th[^>]*>([^<]*)</th>", overview)[2:],
                         ["time\n(false)", "time\n(true)"])
        self.assertNotRegex(overview, "<td[^>]*>[^<]*\n")
        self.assertNotIn(">noise</td>", page)
        self.assertIn("unused noise = false", page)

    def test_both_levels_of_a_refinement(self):
        self.report("violated", ROOT / "tests/formats/refining.casm", "--html", "run.html",
                    "--refines", ROOT / "tests/formats/refined.casm")
        concrete, abstract = self.rendered(["End"]).split('<section id="abstract">')
        self.assertIn(">twice</td>", concrete)
        self.assertRegex(abstract, '<tr class="changed"><td[^>]*>x</td>')
        self.assertIn("there, but", concrete)

    def test_it_opens_at_the_failure_with_an_overview_and_tables(self):
        self.check("violated", """CASM init Step enumeration Side = { Left, Right }
            function sent : Side * Side -> Boolean defined { false }
            function never : -> Integer = { 7 }
            rule Send(to : Side) = sent(Left, to) := true
            rule Step = choose to in Side do Send(to)
            invariant quiet = not (sent(Left, Left) and sent(Left, Right))""", "--html", "run.html")
        page = self.rendered([])
        self.assertIn("Step 2 of 2", page)
        self.assertIn('<div id="why">', page)
        overview = re.search('<table id="overview">(.*?)</table>', page)[1]
        self.assertEqual(re.findall("<th[^>]*>(.*?)</th>", overview), ["step", "", "sent"])
        self.assertEqual(overview.count("Send( to = "), 2)
        grid = re.search('<table class="grid">(.*?)</table>', page)[1]
        self.assertEqual(re.findall("<td[^>]*>(.*?)</td>", grid), ["true"] * 2 + ["false"] * 2)
