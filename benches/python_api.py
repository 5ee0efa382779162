"""What a resource costs through the Python package, against the command's batch.

Run it with the Python that the wheel is installed in. The command is the wheel's own, and validates
the same resources as one NDJSON file, to a JSON report. Its start-up is measured and left out.
"""

import argparse
import json
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from ebm_validate import Validator

TARGET = 1.5

Work = Callable[[], object]


def read_resources(folder: Path) -> list[str]:
    """Each on one line. JSON has line breaks only between its tokens, so no value changes."""
    texts = (path.read_text(encoding="utf-8-sig") for path in sorted(folder.glob("*.json")))
    return ["".join(line.strip(" \t") for line in text.split("\n")) for text in texts]


def command_on(texts: list[str], path: Path, jobs: int) -> Work:
    path.write_text("\n".join(texts), encoding="utf-8")
    binary = shutil.which("ebm-validate", path=sysconfig.get_path("scripts"))
    if binary is None:
        sys.exit("the wheel is not installed for this Python")
    command = [binary, str(path), "--no-config", "--format", "json", "--jobs", str(jobs)]

    def run() -> None:
        if subprocess.run(command, stdout=subprocess.DEVNULL, check=False).returncode not in (0, 1):
            sys.exit("the command could not run")

    return run


def best_times(works: dict[str, Work], rounds: int, clock: Callable[[], float]) -> dict[str, float]:
    """The works take turns, so that a slow minute of the machine hits them alike."""
    best = dict.fromkeys(works, float("inf"))
    for _ in range(rounds):
        for name, work in works.items():
            start = clock()
            work()
            best[name] = min(best[name], clock() - start)
    return best


def processor_time() -> float:
    """Of this process and its children. Unlike wall time, it means something on a busy machine."""
    import resource

    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="of resources in JSON")
    parser.add_argument("--copies", type=int, default=10, help="how often each is validated")
    parser.add_argument("--rounds", type=int, default=5, help="of which the best counts")
    parser.add_argument("--jobs", type=int, default=1, help="threads of both; 1 adds validate()")
    parser.add_argument("--cpu", action="store_true", help="processor time instead of wall time")
    flags = parser.parse_args()

    originals = read_resources(flags.folder)
    texts = originals * flags.copies
    dicts = [json.loads(text) for text in texts]
    validator = Validator()
    many = partial(validator.validate_many, jobs=flags.jobs)
    works: dict[str, Work] = {
        "validate_many, text": partial(many, texts),
        "validate_many, dicts": partial(many, dicts),
    }
    if flags.jobs == 1:
        works["validate, text"] = lambda: list(map(validator.validate, texts))
        works["validate, dicts"] = lambda: list(map(validator.validate, dicts))
    with tempfile.TemporaryDirectory() as scratch:
        # One more copy, less a run on that copy alone, is a batch with its definitions decoded.
        works["start"] = command_on(originals, Path(scratch, "start.ndjson"), flags.jobs)
        works["batch"] = command_on(originals + texts, Path(scratch, "batch.ndjson"), flags.jobs)
        times = best_times(works, flags.rounds, processor_time if flags.cpu else time.perf_counter)

    batch = times.pop("batch") - times.pop("start")
    print(f"{len(texts)} resources of {sum(map(len, texts)) // len(texts)} characters on average")
    for name, seconds in {"the command": batch, **times}.items():
        print(f"{name:22}{seconds / len(texts) * 1e6:8.1f} us each{seconds / batch:7.2f} times")
    return int(max(times.values()) > TARGET * batch)


if __name__ == "__main__":
    sys.exit(main())
