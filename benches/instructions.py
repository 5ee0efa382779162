"""Counts the instructions of a few runs with callgrind, and compares them with the budget.

    instructions.py BINARY CORPUS [--record]

The budget is of the binary that `cargo build --release` makes. Unlike a time, a count does not vary
with what else the machine is doing.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
BUDGET = CHECKOUT / "benches" / "instructions.json"
FORMAT_VERSION = 1
# Two builds of one source differ by less than this.
TOLERANCE = 1.03


def runs(corpus: Path) -> dict[str, list[str | Path]]:
    examples = corpus / "examples"
    batch = ["--jobs", "1", "--format", "short"]
    return {
        "one file": [CHECKOUT / "docs/samples/trial.json", "--profile", "single-study-evidence"],
        "R5 examples": [examples / "ebm-r5", "--fhir-version", "r5", *batch],
        "ballot5 examples, pinned": [
            examples / "ebm-ballot5",
            "--fhir-version",
            "r6-ballot5",
            *batch,
        ],
        "ballot5 examples, detected": [examples / "ebm-ballot5", *batch],
    }


def count(binary: Path, arguments: list[str | Path]) -> int:
    with tempfile.TemporaryDirectory() as folder:
        command = ["valgrind", "--tool=callgrind", str(binary), *map(str, arguments)]
        done = subprocess.run(command, cwd=folder, check=False, capture_output=True, text=True)
    collected = re.search(r"Collected : (\d+)", done.stderr)
    if done.returncode > 1 or collected is None:
        raise SystemExit(f"{arguments} could not be measured: {done.stderr}")
    return int(collected[1])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--record", action="store_true", help="make these counts the budget")
    options = parser.parse_args()
    binary, corpus = options.binary.resolve(), options.corpus.resolve()
    counts = {name: count(binary, arguments) for name, arguments in runs(corpus).items()}
    if options.record:
        stored = {"version": FORMAT_VERSION, "instructions": counts}
        BUDGET.write_text(json.dumps(stored, indent=2) + "\n")
    budget = json.loads(BUDGET.read_text())["instructions"]
    for name, counted in counts.items():
        print(f"{name:<28} {counted:>15,} {counted / budget[name]:6.2f} times the budget")
    return int(any(counted > budget[name] * TOLERANCE for name, counted in counts.items()))


if __name__ == "__main__":
    sys.exit(main())
