"""Asks the two validators. The reference's verdicts are kept on disk, by content."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from case import Case, digest
from corpus import CACHE, SHARED
from model import Json

# Runs are short, so the optimising compiler and a parallel collector cost more than they save.
JAVA_OPTIONS = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Xms2g"
# The ids of errors by which the reference says that it could not judge the input.
OWN_FAILURES = ("SLICING_CANNOT_BE_EVALUATED", "Internal_INT_Bad_Type", "Unexpected internal")


@dataclass(frozen=True)
class Issue:
    severity: str
    rule: str
    message: str


@contextmanager
def _on_disk(cases: list[Case]) -> Iterator[tuple[Path, list[str]]]:
    """A folder that holds the cases, and the arguments that load their profiles."""
    with tempfile.TemporaryDirectory() as name:
        inputs, guide = Path(name, "inputs"), Path(name, "guide")
        inputs.mkdir()
        guide.mkdir()
        for case in cases:
            (inputs / case.name).write_text(case.text, encoding="utf-8")
            if case.profile:
                (guide / f"{digest(case.profile)}.json").write_text(case.profile, encoding="utf-8")
        yield inputs, ["--ig", str(guide)] if any(guide.iterdir()) else []


def _by_release(cases: list[Case]) -> Iterator[tuple[str, list[Case]]]:
    for release in sorted({case.release for case in cases}):
        yield release, [case for case in cases if case.release == release]


def _run(command: list[str], **settings: Any) -> bytes:
    """The standard output. Either validator's status and chatter matter only if there is none."""
    done = subprocess.run(command, capture_output=True, check=False, **settings)
    if not done.stdout:
        sys.exit(f"{' '.join(command):.200} gave no report:\n{done.stderr.decode()}")
    return bytes(done.stdout)


def ask_reference(cases: list[Case]) -> dict[str, list[Issue] | None]:
    """The errors in each case by its name, or None where the reference could not judge."""
    verdicts = CACHE / "verdicts"
    verdicts.mkdir(parents=True, exist_ok=True)
    for release, new in _by_release([it for it in cases if not (verdicts / it.name).exists()]):
        with _on_disk(new) as (inputs, guide):
            script = SHARED / "reference/reference.py"
            files = sorted(map(str, inputs.iterdir()))
            command = [sys.executable, str(script), "--release", release, *guide, *files]
            environment = {**os.environ, "JAVA_TOOL_OPTIONS": JAVA_OPTIONS}
            output = _run(["nice", "-n", "5", *command], env=environment)
        for line in output.splitlines():
            (verdicts / Path(json.loads(line)["file"]).name).write_bytes(line)
    return {it.name: _errors(json.loads((verdicts / it.name).read_bytes())) for it in cases}


def _errors(verdict: Json) -> list[Issue] | None:
    errors = [Issue("error", it["id"] or "(no id)", it["message"]) for it in verdict["errors"]]
    has_failed = "crash" in verdict or any(it.rule.startswith(OWN_FAILURES) for it in errors)
    return None if has_failed else errors


def ask_ours(binary: Path, cases: list[Case], *flags: str) -> dict[str, list[Issue]]:
    """The errors and warnings in each case, by its name."""
    found: dict[str, list[Issue]] = {}
    for release, some in _by_release(cases):
        with _on_disk(some) as (inputs, guide):
            files = sorted(file.name for file in inputs.iterdir())
            command = [str(binary), "--fhir-version", release, "--format", "json", *guide, *flags]
            output = _run([*command, *files], cwd=inputs)
        for result in json.loads(output)["results"]:
            found[Path(result["file"]).name] = [
                Issue(it["severity"], it["rule"], it["message"])
                for it in result["issues"]
                if it["severity"] in ("error", "warning")
            ]
    return found
