import re
import shlex
import shutil

from harness import MODELS, ROOT, Case


class Examples(Case):
    def follow(self, page, alike="^$"):
        """A `casm` block that begins with a file's name is saved; a `diff` block edits that file.
        In a `console` block, each line of output must appear, but for '...' and `alike`."""
        shutil.copytree(MODELS, self.folder / "models")
        text = (ROOT / "docs" / page).read_text()
        commands, file = 0, None
        for kind, block in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
            if kind == "casm":
                file = self.write(re.match(r"// (\S+\.casm)", block)[1], block)
            if kind == "diff":
                old, new = ("".join(line[1:] for line in block.splitlines(True) if line[0] in sign)
                            for sign in ("- ", "+ "))
                self.assertIn(old, self.read(file))
                self.write(file, self.read(file).replace(old, new))
            for session in block.split("$ casm-bmc ")[1:] if kind == "console" else []:
                command, *shown = session.splitlines()
                done = self.bmc(*shlex.split(command))
                commands += 1
                for line in shown:
                    self.assertIn(re.sub(alike, "", line.replace("...", "").strip()),
                                  re.sub(alike, "", done.stdout + done.stderr))
        return commands

    def test_the_tutorial(self):
        self.assertGreater(self.follow("tutorial.md"), 5)

    def test_the_front_page(self):
        self.assertEqual(self.follow("../README.md", alike="Left|Right"), 1)

    def test_the_patterns(self):
        self.assertEqual(self.follow("modelling.md"), 5)

    def test_the_processors(self):
        self.assertEqual(self.follow("processors.md"), 5)

    def test_the_refinements(self):
        self.assertEqual(self.follow("properties.md"), 3)


class Manual(Case):
    def test_docs_and_help_name_the_same_options(self):
        commands = ["check", "prove", "run", "replay", "export", "batch", "merge", "states"]
        helped = "".join(self.bmc(command, "--help").stdout for command in commands)
        pages = ["usage.md", "properties.md", "batch.md", "solvers.md", "tutorial.md",
                 "language.md", "integers.md", "modelling.md", "processors.md"]
        written = "".join((ROOT / "docs" / page).read_text() for page in pages)
        option = r"(?<![\w-])--[a-z][a-z-]+"
        self.assertEqual(set(re.findall(option, helped)), set(re.findall(option, written)))

    def test_links_lead_somewhere(self):
        for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
            for target in re.findall(r"\]\((?!https:)([^)#]+)", page.read_text()):
                self.assertTrue((page.parent / target).exists(), f"{page}: {target}")
