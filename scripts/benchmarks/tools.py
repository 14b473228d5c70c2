"""Runs casm-bmc, ABC and SPIN on a case, and checks what they answer."""

import json
import os
import re
import signal
import statistics
import subprocess
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from .families import Case

SYNTHESIS = ("read_verilog -formal -mem2reg model.v; prep -flatten -top top; setundef -zero; "
             "opt -keepdc -nodffe -nosdff; techmap; opt -fast -keepdc -nodffe -nosdff; aigmap; "
             "opt_clean; write_aiger -zinit -symbols model.aig")
SPIN = ("spin -a model.pml && gcc -O2 -w -DBFS -DSAFETY -DNOREDUCE -DMEMLIM=4096 -o pan pan.c "
        "&& ./pan -E -m100000")


class WrongAnswer(Exception):
    """A tool's verdict or depth is not the known one."""


@dataclass
class Cost:
    seconds: float
    megabytes: float


def measure(command: Sequence[object], folder: Path, limit: float) -> tuple[Cost, str] | None:
    """The cost and output of a whole process, or None if it takes longer than the limit."""
    log, usage = folder / "output.txt", folder / "usage.txt"
    words = ["time", "--quiet", "--format=%M", f"--output={usage}", *map(str, command)]
    with log.open("wb") as output:
        started = time.perf_counter()
        process = subprocess.Popen(words, cwd=folder, stdout=output, stderr=subprocess.DEVNULL,
                                   start_new_session=True)
        timer = threading.Timer(limit, os.killpg, (process.pid, signal.SIGKILL))
        timer.start()
        process.wait()
        seconds = time.perf_counter() - started
        timer.cancel()
    if process.returncode == -signal.SIGKILL:
        return None
    return Cost(seconds, int(usage.read_text()) / 1024), log.read_text(errors="replace")


def median(attempt: Callable[[], Cost | None], runs: int) -> Cost | None:
    costs = []
    for _ in range(runs):
        cost = attempt()
        if cost is None:
            return None
        costs.append(cost)
    return Cost(statistics.median(cost.seconds for cost in costs),
                statistics.median(cost.megabytes for cost in costs))


def expect(tool: str, case: Case, step: int | None) -> None:
    if step != case.step:
        raise WrongAnswer(f"{tool} on {case.name}: violation in step {step}, not {case.step}")


def run_ours(binary: Path, case: Case, folder: Path, limit: float,
             options: Sequence[str] = ()) -> Cost | None:
    mode = ["prove"] if case.bound is None else ["-k", str(case.bound)]
    result = measure([binary, *mode, *options, "--json", "model.casm"], folder, limit)
    if result is None:
        return None
    report = json.loads(result[1])
    if report["verdict"] != case.verdict:
        raise WrongAnswer(f"casm-bmc on {case.name}: {report['verdict']}, not {case.verdict}")
    expect("casm-bmc", case, report.get("violation", {}).get("step"))
    return result[0]


def synthesize(folder: Path) -> None:
    subprocess.run(["yosys", "-q", "-p", SYNTHESIS], cwd=folder, check=True, capture_output=True)


def run_abc(case: Case, folder: Path, limit: float) -> Cost | None:
    engine = "pdr" if case.bound is None else f"bmc3 -F {case.bound + 1}"
    result = measure(["berkeley-abc", "-c", f"read model.aig; strash; dc2; {engine}"],
                     folder, limit)
    if result is None:
        return None
    failure = re.search(r"asserted in frame (\d+)", result[1])
    if not failure and not re.search(r"Property proved|No output asserted|Explored all", result[1]):
        raise WrongAnswer(f"ABC on {case.name}: {result[1][-200:]}")
    expect("ABC", case, int(failure[1]) if failure else None)
    return result[0]


def run_spin(case: Case, folder: Path, limit: float) -> Cost | None:
    result = measure(["sh", "-c", SPIN], folder, limit) if (folder / "model.pml").exists() else None
    if result is None:
        return None
    failure = re.search(r"assertion violated.*\(at depth (\d+)\)", result[1])
    if not failure and ("errors: 0" not in result[1] or "Search not completed" in result[1]):
        return None
    # The twin of the election takes a step for each id that it picks. SPIN has no bound.
    setup = case.parameters[0] if case.family == "election" else 0
    step = int(failure[1]) - setup if failure else None
    within = step is not None and (case.bound is None or step <= case.bound)
    expect("SPIN", case, step if within else None)
    return result[0]
