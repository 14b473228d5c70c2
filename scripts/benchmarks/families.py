"""Scalable models, each in CASM and Verilog and some in Promela. One step is the same in all."""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from string import Template

HERE = Path(__file__).resolve().parent
Values = dict[str, object]


@dataclass
class Case:
    name: str
    size: str
    family: str
    parameters: list[int]
    faulty: bool
    bound: int | None  # None asks for a proof
    verdict: str
    step: int | None


def standard_cases() -> list[Case]:
    return [Case(**entry) for entry in json.loads((HERE / "cases.json").read_text())]


def each(separator: str, text: str, indices: Iterable[int]) -> str:
    return separator.join(text.format(index) for index in indices)


def programs(rule: str, agents: range) -> str:
    return each(",\n", "    ( {0} ) -> @" + rule, agents)


def election(faulty: bool, n: int, w: int) -> Values:
    return dict(N=n, LAST=n - 1, W=w, MAX_ID=2**w - 1, WHO=(n - 1).bit_length(),
                PROGRAMS=programs("Elect", range(n)),
                LARGEST=each(" && ", "uid[k] >= uid[{0}]", range(n)),
                ALL_FINE=each(" && ", "fine({0})", range(n)),
                PICKS=each("\n", "  :: pick({0})", range(2**w)))


def fifo(faulty: bool, d: int) -> Values:
    return dict(D=d, LAST=d - 1, POINTER=(d - 1).bit_length(), COUNTER=d.bit_length())


def filter_lock(faulty: bool, n: int) -> Values:
    return dict(N=n, LAST=n - 1, W=(n - 1).bit_length(),
                FIRST="Yield" if faulty else "Announce",
                AFTER_ANNOUNCE="Wait" if faulty else "Yield",
                AFTER_YIELD="Announce" if faulty else "Wait",
                PROGRAMS=programs("Lock", range(n)),
                ALL_BELOW=each(" && ", "below({0})", range(n)),
                IN_CRITICAL=each(" + ", "(phase[{0}] == Critical)", range(n)))


def german(faulty: bool, n: int) -> Values:
    return dict(N=n, W=n.bit_length(), PROGRAMS=programs("Controller", range(1, n + 1)),
                NO_SHARER=each(" && ", "!sharer[{0}]", range(n)),
                COPY_SHARERS=each("; ", "toRecall[{0}] = sharer[{0}]", range(n)),
                SOME_EXCLUSIVE=each(" || ", "line[{0}] == Exclusive", range(n)),
                VALID=each(" + ", "(line[{0}] != Invalid)", range(n)),
                ALL_FRESH=each(" && ", "fresh({0})", range(n)))


def hanoi(faulty: bool, n: int) -> Values:
    return dict(N=n, W=n.bit_length(), ALL_CLEAR=each(" && ", "clear({0}, p)", range(n)),
                SOME_AWAY=each(" || ", "peg[{0}] != Right", range(n)))


def pipeline(faulty: bool, r: int, w: int) -> Values:
    return dict(R=r, LAST=r - 1, A=(r - 1).bit_length(), W=w,
                ZERO="0b" + "0" * w, ONES="0b" + "1" * w)


def sort(faulty: bool, n: int, w: int) -> Values:
    rounds = n - 1 if faulty else n
    return dict(N=n, LAST=n - 1, LAST_PAIR=n - 2, W=w, MAX=2**w - 1,
                ROUNDS=rounds, COUNTER=rounds.bit_length())


def twophase(faulty: bool, n: int) -> Values:
    return dict(N=n, W=n.bit_length(), PROGRAMS=programs("Participant", range(1, n + 1)),
                SOME_COMMITTED=each(" || ", "status[{0}] == Committed", range(n)),
                SOME_ABORTED=each(" || ", "status[{0}] == Aborted", range(n)))


FAMILIES: dict[str, Callable[..., Values]] = {
    "election": election, "fifo": fifo, "filter": filter_lock, "german": german,
    "hanoi": hanoi, "pipeline": pipeline, "sort": sort, "twophase": twophase,
}


def write_models(case: Case, folder: Path) -> None:
    """Writes model.casm and its twins. In a template, + marks a faulty line and - its mate."""
    values = FAMILIES[case.family](case.faulty, *case.parameters)
    keep, drop = ("+", "-") if case.faulty else ("-", "+")
    for template in (HERE / "templates").glob(case.family + ".*.in"):
        lines = template.read_text().splitlines(keepends=True)
        text = "".join(line.removeprefix(keep) for line in lines if not line.startswith(drop))
        model = folder / ("model" + template.suffixes[0])
        model.write_text(Template(text).substitute(values, NAME="model"))
