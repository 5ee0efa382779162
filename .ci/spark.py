#!/usr/bin/env python3
"""Runs the manual's Spark recipe on a local cluster, and compares its findings with the command's.

    spark.py BINARY [FOLDER]

The resources are the JSON files of FOLDER, by default the samples and the tests' project. It needs
Java, PySpark and the ebm_validate package.
"""

import functools
import json
import os
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from pyspark import SparkConf, SparkContext  # type: ignore[import-not-found, unused-ignore]

from ebm_validate import Validator

CHECKOUT = Path(__file__).resolve().parents[1]
# Two executors, each a process of its own with one core and 1 GiB.
CLUSTER = "local-cluster[2,1,1024]"
PARTITIONS = 16
# No worker can read this from a file, so its findings show that a guide travels with the pickle.
PROFILE = {
    "resourceType": "StructureDefinition",
    "id": "titled",
    "url": "http://trials.test/titled",
    "name": "Titled",
    "status": "draft",
    "kind": "resource",
    "abstract": False,
    "type": "Evidence",
    "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Evidence",
    "derivation": "constraint",
    "differential": {"element": [{"id": "Evidence.title", "path": "Evidence.title", "min": 1}]},
}
UNTITLED = json.dumps({"resourceType": "Evidence", "meta": {"profile": [PROFILE["url"]]}})


def lines_of(folder: Path) -> list[str]:
    """Each resource on one line. JSON has no line break inside a string, so no value changes."""
    texts = (path.read_text(encoding="utf-8-sig") for path in sorted(folder.rglob("*.json")))
    return [text.replace("\n", " ").strip() for text in texts if '"resourceType"' in text]


def findings(report: Any) -> list[tuple[object, ...]]:
    fields = ("severity", "id", "path", "column", "message", "profile")
    return [tuple(issue[field] for field in fields) for issue in report["issues"]]


def of_command(binary: str, export: Path, guide: Path) -> list[Any]:
    arguments = [binary, str(export), "--ig", str(guide), "--no-config", "--format", "ndjson"]
    done = subprocess.run(arguments, stdout=subprocess.PIPE, check=False)
    return [json.loads(line) for line in done.stdout.splitlines()]


def of_cluster(export: Path, guide: bytes) -> tuple[list[Any], Counter[str]]:
    """The reports, and how many partitions each executor took."""

    def executor(_: Iterable[Any]) -> list[str]:
        # Each executor has a working folder of its own.
        return [os.getcwd()]

    os.environ["PYSPARK_PYTHON"] = sys.executable
    # Without it, a cluster looks for the folders of a source build of Spark.
    os.environ.setdefault("SPARK_SCALA_VERSION", "2.13")
    os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
    settings = {
        "spark.ui.enabled": "false",
        "spark.scheduler.minRegisteredResourcesRatio": "1.0",
        "spark.scheduler.maxRegisteredResourcesWaitingTime": "300s",
    }
    conf = SparkConf().setMaster(CLUSTER).setAppName("ebm-validate").setAll([*settings.items()])
    with SparkContext(conf=conf) as spark:
        validator = Validator(guides=guide)
        lines = spark.textFile(str(export), PARTITIONS)
        reports = lines.mapPartitions(functools.partial(validator.validate_many, jobs=1))
        return reports.collect(), Counter(reports.mapPartitions(executor).collect())


def main() -> int:
    binary, *named = sys.argv[1:]
    folders = [Path(it) for it in named] or [CHECKOUT / "docs/samples", CHECKOUT / "tests/api"]
    lines = [UNTITLED, "{broken", *(line for folder in folders for line in lines_of(folder))]
    with tempfile.TemporaryDirectory() as scratch:
        export, guide = Path(scratch, "export.ndjson"), Path(scratch, "titled.json")
        export.write_text("\n".join(lines * (1 if named else 20)) + "\n", encoding="utf-8")
        guide.write_text(json.dumps(PROFILE))
        expected = [findings(it) for it in of_command(binary, export, guide)]
        guide.unlink()
        reports, executors = of_cluster(export, json.dumps(PROFILE).encode())

    actual = [findings(it) for it in reports]
    pairs = enumerate(zip(expected, actual, strict=True), 1)
    differing = [(line, ours, theirs) for line, (ours, theirs) in pairs if ours != theirs]
    for line, ours, theirs in differing[:5]:
        print(f"line {line}:\n  the command: {ours}\n  Spark: {theirs}")
    total = sum(map(len, actual))
    print(f"{len(actual)} resources and {total} findings on {len(executors)} executors")
    print(f"{len(differing)} resources differ from the command's")
    has_guide = any(PROFILE["url"] in finding for finding in actual[0])
    return int(bool(differing) or len(executors) != 2 or not has_guide)


if __name__ == "__main__":
    sys.exit(main())
