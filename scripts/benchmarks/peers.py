"""casm-bmc beside ABC and SPIN."""

import statistics
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .families import Case, write_models
from .tools import Cost, median, run_abc, run_ours, run_spin, synthesize

LIMIT = 60.0

# For each family, a question and the sizes to try it at.
LADDERS = {
    "election": ("prove, 4-bit ids", [3, 4, 5, 6, 7, 8, 10, 12]),
    "fifo": ("prove", [2, 3, 4, 6, 8, 12, 16, 32]),
    "filter": ("prove", [3, 4, 5, 6, 7, 8]),
    "german": ("prove", [2, 4, 6, 12, 16, 24, 32, 48, 64]),
    "hanoi": ("check", [6, 7, 8, 10, 12, 14, 15]),
    "pipeline": ("prove, 2-bit words", [2, 4, 8, 16, 32]),
    "sort": ("prove, 4-bit values", [4, 6, 8, 10, 12, 14, 16]),
    "twophase": ("prove", [4, 6, 7, 8, 10, 12, 14, 16]),
}


@dataclass
class Row:
    case: Case
    ours: Cost
    single: Cost | None
    abc: Cost
    spin: Cost | None

    @property
    def best_peer(self) -> float:
        return min(self.abc.seconds, self.spin.seconds if self.spin else LIMIT)


def seconds(cost: Cost | None) -> str:
    return f"{cost.seconds:.3f}" if cost else "-"


def compare_case(binary: Path, case: Case, runs: int) -> Row:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_models(case, folder)
        synthesize(folder)
        alone = ["-j", "1", "--engine", "ic3" if case.bound is None else "bmc"]
        ours = median(lambda: run_ours(binary, case, folder, LIMIT), runs) or Cost(LIMIT, 0)
        single = median(lambda: run_ours(binary, case, folder, LIMIT, alone), runs)
        abc = median(lambda: run_abc(case, folder, LIMIT), runs) or Cost(LIMIT, 0)
        # Only the faster peer counts, so SPIN gets no more time than ABC took.
        spin = median(lambda: run_spin(case, folder, max(abc.seconds, 1)), runs)
    return Row(case, ours, single, abc, spin)


def summarize(rows: list[Row]) -> Iterator[tuple[str, str]]:
    measured = [row for row in rows if row.case.size != "small"]
    checks = [row for row in measured if row.case.bound is not None]
    proofs = [row for row in measured if row.case.bound is None]

    def against_abc(row: Row, cost: Cost | None) -> float:
        return row.abc.seconds / (cost.seconds if cost else LIMIT)

    for title, ratios in [
        ("`check` against ABC `bmc3`", [against_abc(row, row.ours) for row in checks]),
        ("`prove` against ABC `pdr`", [against_abc(row, row.ours) for row in proofs]),
        ("Against the faster peer", [row.best_peer / row.ours.seconds for row in measured]),
        ("`-j 1 --engine bmc` against `bmc3`", [against_abc(row, row.single) for row in checks]),
        ("`-j 1 --engine ic3` against `pdr`", [against_abc(row, row.single) for row in proofs]),
    ]:
        if ratios:
            yield title, f"{statistics.geometric_mean(ratios):.2f}"
    if measured:
        worst = min(measured, key=lambda row: against_abc(row, row.ours))
        yield "Worst case against ABC", f"{against_abc(worst, worst.ours):.2f} ({worst.case.name})"
    yield "Peak memory", f"{max(row.ours.megabytes for row in rows):.0f} MB"
    if small := [row.ours.seconds for row in rows if row.case.size == "small"]:
        yield "Slowest small case", f"{1000 * max(small):.0f} ms"


def compare(binary: Path, cases: list[Case], runs: int) -> None:
    print("| Case | casm-bmc s | MB | one engine s | ABC s | MB | SPIN s | MB | ABC / ours |")
    print("| --- |" + " ---: |" * 8)
    rows = []
    for case in cases:
        row = compare_case(binary, case, runs)
        rows.append(row)
        costs = [f"{seconds(cost)} | {cost.megabytes:.0f}" if cost else "- | -"
                 for cost in (row.ours, row.abc, row.spin)]
        print(f"| {case.name} | {costs[0]} | {seconds(row.single)} | {costs[1]} | {costs[2]} "
              f"| {row.abc.seconds / row.ours.seconds:.1f} |", flush=True)
    print("\n| Measure | Result |\n| --- | ---: |")
    for title, result in summarize(rows):
        print(f"| {title} | {result} |")


def ladder_case(family: str, size: int) -> Case:
    name = f"{family}_{size}"
    if family == "hanoi":
        return Case(name, "", family, [size], False, 2**size, "violated", 2**size - 1)
    width = {"election": [4], "pipeline": [2], "sort": [4]}.get(family, [])
    return Case(name, "", family, [size, *width], False, None, "proved", None)


def largest_size(binary: Path, tool: str, family: str) -> str:
    reached = "-"
    for size in LADDERS[family][1]:
        with tempfile.TemporaryDirectory() as name:
            folder, case = Path(name), ladder_case(family, size)
            write_models(case, folder)
            if tool == "abc":
                synthesize(folder)
                cost = run_abc(case, folder, LIMIT)
            elif tool == "spin":
                cost = run_spin(case, folder, LIMIT)
            else:
                cost = run_ours(binary, case, folder, LIMIT)
        if cost is None:
            return reached
        reached = f"{size} ({cost.seconds:.1f} s)"
    return reached + ", the largest tried"


def frontier(binary: Path, tools: list[str], families: list[str]) -> None:
    print(f"| Family | Question | {' | '.join(tools)} |\n| --- | --- |" + " ---: |" * len(tools))
    for family in families:
        sizes = [largest_size(binary, tool, family) for tool in tools]
        print(f"| {family} | {LADDERS[family][0]} | {' | '.join(sizes)} |", flush=True)
